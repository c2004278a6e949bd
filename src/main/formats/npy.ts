/** The header of a row-major .npy file, format 1.0. */
export function npyHeader(type: '|u1' | '<f4' | '<f8', shape: number[]): Buffer {
  const description = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(', ')},), }`;
  // The data must begin on a multiple of 64 bytes.
  const length = Math.ceil((description.length + 11) / 64) * 64 - 10;
  const header = Buffer.from(`\x93NUMPY\x01\0\0\0${description.padEnd(length - 1)}\n`, 'latin1');
  header.writeUInt16LE(length, 8);
  return header;
}
