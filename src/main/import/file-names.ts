// A file is read by its content. Its name is only a hint, for when it cannot be opened yet.

export const hasImageName = (name: string): boolean =>
  /\.(png|jpe?g|jfif|webp|gif|tiff?|avif|hei[cf]|bmp|p[bgpn]m|jp2|j2[kc]|dcm|dicom)$/i.test(name);

export const hasStackName = (name: string): boolean => /(\.npy|\.gz|\.idx\d?|ubyte)$/i.test(name);

/** Data sets keep these beside their images. They say nothing of classes. */
export const hasDocumentName = (name: string): boolean =>
  /\.(txt|csv|tsv|jsonl?|xml|ya?ml|md|pdf|xlsx?|html?|mat|py|ipynb)$/i.test(name);

const SYSTEM_NAME =
  /^(\..*|thumbs\.db|ehthumbs\.db|desktop\.ini|__MACOSX|@eaDir|\$RECYCLE\.BIN|System Volume Information|Icon\r|DICOMDIR|.*\.skewmix(-journal)?)$/is;

/** Whether it is, or is inside, something hidden or a system's own. Such files are passed over in silence. */
export const isSystemPath = (path: string): boolean =>
  path.split('/').some((name) => name !== '.' && name !== '..' && SYSTEM_NAME.test(name));
