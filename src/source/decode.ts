/** Turns a file as it was saved into the bytes that the scanners read. */
export function decodeSource(bytes: Uint8Array): Uint8Array {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}
