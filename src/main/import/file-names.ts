// A file is read by its content. Its name is only a hint, for when it cannot be opened yet.

export const hasImageName = (name: string): boolean =>
  /\.(png|jpe?g|jfif|webp|gif|tiff?|avif|hei[cf]|bmp|p[bgpn]m|jp2|j2[kc]|dcm|dicom)$/i.test(name);
