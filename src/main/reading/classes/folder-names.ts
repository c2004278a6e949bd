// What a folder's name says of the files in it.

const PART = '(train(ing)?|test(ing)?|val(id(ation)?)?|dev|eval(uation)?|pred(ict(ion)?s?)?|holdout)';
const SPLIT = new RegExp(
  `^(.*[_ -])?(${PART}|trainval)([_ -]?(set|data|images|imgs|files|\\d+))?$|^(fold|split|shard|chunk)[_ -]?\\d+$|^[a-z-]*[_-]\\d{5,6}(-of-\\d+)?$`,
  'i',
);
const PREFIXED_SPLIT = new RegExp(`^.+[_ -]${PART}$`, 'i');

/** `train`, `test1`, `val_images`, `seg_pred`, `fold_2` or `part-000001`. */
export const isSplitName = (name: string): boolean => SPLIT.test(name);

/** A split's name that also names a thing: `train` among vehicles, or `bullet_train`. */
export const mayBeClassName = (name: string): boolean => /^train$/i.test(name) || PREFIXED_SPLIT.test(name);

/** It says only that there are images inside. */
export const isGenericName = (name: string): boolean =>
  /^(images?|imgs?|jpe?gimages|data(set)?|files|jpe?g|png|tiff?)$/i.test(name);

/** Data sets keep masks and boxes in such a folder, beside their images. */
export const isAnnotationName = (name: string): boolean =>
  /^(ground[_ -]?truths?|gt|masks|annotations?|labels|segmentation(s|class|object)?)$/i.test(name);

export const isUnlabelledName = (name: string): boolean =>
  /^[_ ]*((un|not?[_ -]?)(labell?ed|sorted|classified|categori[sz]ed|annotated|tagged)|no[_ -]?labels?|to[_ -]?(label|sort|do))([_ -]?(images|data))?_*$/i.test(
    name,
  );

/** `site_a`, `CAM01` or `Plot 3`. The bare word could be a class. */
export const isSiteName = (name: string): boolean =>
  /^(site|station|plot|transect|location|camera|cam|trap|ct)([_ .-]+(\w*\d\w*|[a-z])|\d\w*)$/i.test(name);

/** The folders that a camera makes on its card: `DCIM`, and `100EK113` in it. */
export const isCardName = (name: string): boolean => /^(DCIM|[1-9]\d\d[A-Z_][A-Z\d_]{4})$/.test(name);
