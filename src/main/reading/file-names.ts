// A file is read by its content. Its name is only a hint, for when it cannot be opened yet.

export const hasImageName = (name: string): boolean =>
  /\.(png|jpe?g|jfif|webp|gif|tiff?|avif|hei[cf]|bmp|p[bgpn]m|jp2|j2[kc]|dcm|dicom)$/i.test(name);

export const hasVideoName = (name: string): boolean =>
  /\.(mp4|m4v|mov|3gp|avi|mkv|webm|mpe?g|m[12]v|vob|m2ts|mts|ts)$/i.test(name);

export const hasStackName = (name: string): boolean => /(\.npy|\.gz|\.idx\d?|ubyte)$/i.test(name);

export const hasTableName = (name: string): boolean =>
  /\.(csv|tsv|tab|dat|txt|xlsx?|jsonl?|ndjson|parquet)$/i.test(name);

/** Data sets keep these beside their images. They say nothing of classes. */
export const hasDocumentName = (name: string): boolean =>
  /\.(txt|csv|tsv|jsonl?|xml|ya?ml|md|pdf|xlsx?|html?|mat|py|ipynb)$/i.test(name);

/** It says something of the image of the same name, and is read with that. */
export const isSidecarName = (name: string): boolean => /\.(xmp|cls)$/i.test(name);

/** Hugging Face's and Camtrap DP's. */
export const isLabelTableName = (path: string): boolean =>
  /(^|\/)(metadata\.(csv|jsonl|parquet)|observations\.csv)$/i.test(path);

const SYSTEM_NAMES = [
  // Hidden files, and our own.
  /\..*|.*\.skewmix(-journal)?/,
  // Windows, macOS and Linux.
  /(eh)?thumbs\.db|desktop\.ini|\$RECYCLE\.BIN|RECYCLER|System Volume Information|__MACOSX|Icon\r|lost\+found|DICOMDIR/,
  // The bins, snapshots and previews of network drives.
  /[#@~](recycle|snapshots?)(\.bin)?|@Recently-Snapshot|@(eaDir|sharebin|tmp|__thumb)|@GMT-[\d.-]+|Network Trash Folder|DfsrPrivate/,
];
const SYSTEM_NAME = new RegExp(`^(${SYSTEM_NAMES.map(({ source }) => source).join('|')})$`, 'is');

/** Whether it is, or is inside, something hidden or a system's own. Such files are passed over in silence. */
export const isSystemPath = (path: string): boolean =>
  path.split('/').some((name) => name !== '.' && name !== '..' && SYSTEM_NAME.test(name));
