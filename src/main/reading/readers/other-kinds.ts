// Files that are intact, and of kinds that Skewmix does not read. Each is told so by name, with a way out.

export const CAMERA_RAW = 'it is a camera raw file, which Skewmix does not read; export it as JPEG or TIFF';

const convert = (kind: string, wayOut = 'save it as PNG or TIFF'): string =>
  `it is ${kind}, which Skewmix does not read; ${wayOut}`;
const unpack = (kind: string): string => convert(kind, 'unpack it, and import the folder');
const fromMicroscope = (kind: string): string => convert(`${kind} microscope file`, 'export it as OME-TIFF');

/** Matched against a file's first bytes, as Latin-1. */
const KINDS: [RegExp, string][] = [
  [/^(II\*\0.{4}CR|IIR[OS]|MMOR|IIU\0|FUJIFILMCCD|\0MRM|FOVb|II.{4}HEAPCCDR|....ftypcrx )/s, CAMERA_RAW],
  [/^(\xef\xbb\xbf)?\s*<(!doctype html|html)/i, 'it is a web page, not an image'],
  [/^(\xef\xbb\xbf)?\s*(<[?!].*)?<svg/is, convert('an SVG drawing')],
  [/^version https:\/\/git-lfs/, 'it is a Git LFS pointer, not the file itself; run "git lfs pull"'],
  [/^%PDF/, convert('a PDF document', 'save its pages as images')],
  [/^%!PS/, convert('a PostScript document')],
  [/^8BPS/, convert('a Photoshop document')],
  [/^gimp xcf/, convert('a GIMP document')],
  [/^(\xff\n|\0\0\0\fJXL )/, convert('a JPEG XL image')],
  [/^II\xbc/, convert('a JPEG XR image')],
  [/^v\/1/, convert('an OpenEXR image', 'save it as TIFF')],
  [/^#\?(RADIANCE|RGBE)/, convert('a Radiance HDR image', 'save it as TIFF')],
  [/^P[7Ff]\s/, convert('a PAM or PFM image')],
  [/^(qoif|DDS )/, convert('a QOI or DDS image')],
  [/^SIMPLE {2}=/, convert('a FITS file', 'save it as TIFF or .npy')],
  [/^.{344}n[+i]1\0|^....n[+i]2\0/s, convert('a NIfTI volume', 'save its slices as TIFF or .npy')],
  [/^NRRD/, convert('an NRRD volume', 'save its slices as TIFF or .npy')],
  [/^.{208}MAP /s, convert('an MRC volume', 'save its slices as TIFF or .npy')],
  [/^MATLAB /, convert('a MATLAB file', 'save its arrays as .npy')],
  [/^(\x89HDF|CDF[^ -~])/, convert('an HDF5 or NetCDF file', 'save its arrays as .npy')],
  [/^ZISRAWFILE/, fromMicroscope('a Zeiss CZI')],
  [/^\xda\xce\xbe\n/, fromMicroscope('a Nikon ND2')],
  [/^p\0\0\0.{4}\*/s, fromMicroscope('a Leica LIF')],
  [
    /^(FLV|0&\xb2u|OggS)/,
    convert('a Flash, Windows Media or Ogg file', 'if it is a video, convert it to MP4'),
  ],
  [/^(ID3|fLaC|RIFF....WAVE)/s, 'it holds only sound, and no pictures'],
  [
    /^(\xef\xbb\xbf)?\s*(#EXTM3U|ffconcat |file '|\[playlist\]|v=0\s|(<\?xml[^>]*>\s*)?<MPD)/,
    'it is a playlist, and Skewmix opens nothing that one names; import the videos themselves',
  ],
  [/^7z\xbc\xaf/, unpack('a 7-Zip archive')],
  [/^Rar!/, unpack('a RAR archive')],
  [/^BZh\d/, unpack('a bzip2 archive')],
  [/^\xfd7zXZ/, unpack('an xz archive')],
  [/^\(\xb5\/\xfd/, unpack('a Zstandard archive')],
  [/^(ARROW1|\xff{4}.{2}\0\0)/s, convert('an Arrow table', 'save it as Parquet')],
  [/^\x80[^ -~][}\]c\x95(]/, convert('a Python pickle', 'save its arrays as .npy')],
  [
    /^PK[^ -~]{2}/,
    'it is a zip archive, a workbook or the like; if it holds images, give it a name that ends in .zip',
  ],
  [/^.{257}ustar/s, 'it is a tar archive; give it a name that ends in .tar or .tar.gz'],
  [/^PAR1/, 'it is a Parquet file; give it a name that ends in .parquet'],
];

/** A clause that names the kind of file that begins like this. */
export function otherKindOf(head: Buffer): string | undefined {
  const text = head.toString('latin1', 0, 512);
  return KINDS.find(([signature]) => signature.test(text))?.[1];
}
