import { crc32, deflateRawSync } from 'node:zlib';

function fields(...pairs) {
  const parts = pairs.map(([length, value]) => {
    const bytes = Buffer.alloc(length);
    bytes.writeUIntLE(value, 0, Math.min(length, 6));
    return bytes;
  });
  return Buffer.concat(parts);
}

/** A zip archive of `[name, content]` pairs. `options` hold for every member. */
export function zipOf(
  members,
  { method = 8, flags = 0, pack = method === 8 ? deflateRawSync : (bytes) => bytes } = {},
) {
  const [files, directory] = [[], []];
  for (const [name, content] of members.map((member) => member.map((part) => Buffer.from(part)))) {
    const data = pack(content);
    const offset = Buffer.concat(files).length;
    const shared = fields(
      [2, 20],
      [2, flags],
      [2, method],
      [4, 0],
      [4, crc32(content)],
      [4, data.length],
      [4, content.length],
      [2, name.length],
      [2, 0],
    );
    files.push(fields([4, 0x04034b50]), shared, name, data);
    directory.push(fields([4, 0x02014b50], [2, 20]), shared, fields([10, 0], [4, offset]), name);
  }
  const [body, index] = [Buffer.concat(files), Buffer.concat(directory)];
  const end = fields(
    [4, 0x06054b50],
    [4, 0],
    [2, members.length],
    [2, members.length],
    [4, index.length],
    [4, body.length],
    [2, 0],
  );
  return Buffer.concat([body, index, end]);
}
