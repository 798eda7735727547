// Just enough of WebM for a video that can only be played from the middle by asking for a range.

function uint(value) {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64BE(BigInt(value));
  return bytes;
}

function element(id, ...parts) {
  const content = Buffer.concat(parts.map((part) => (typeof part === 'number' ? uint(part) : Buffer.from(part))));
  return Buffer.concat([Buffer.from(id, 'hex'), uint(content.length).fill(1, 0, 1), content]);
}

/** Shows each VP8 key frame of `side` by `side` pixels for a second, and pads each second with `padding` bytes. */
export function webm(frames, side, padding) {
  const duration = Buffer.alloc(8);
  duration.writeDoubleBE(frames.length * 1000);
  const info = element('1549a966', element('2ad7b1', 1_000_000), element('4489', duration));
  const video = element('e0', element('b0', side), element('ba', side));
  const track = [element('d7', 1), element('73c5', 1), element('83', 1), element('86', 'V_VP8'), video];
  const tracks = element('1654ae6b', element('ae', ...track));
  const clusters = frames.map((frame, second) =>
    element(
      '1f43b675',
      element('e7', second * 1000),
      element('a3', [0x81, 0, 0, 0x80], frame),
      element('ec', Buffer.alloc(padding)),
    ),
  );
  const cues = (position) => {
    const points = clusters.map((cluster, second) => {
      const place = element('b7', element('f7', 1), element('f1', position));
      position += cluster.length;
      return element('bb', element('b3', second * 1000), place);
    });
    return element('1c53bb6b', ...points);
  };
  const header = element('1a45dfa3', element('4282', 'webm'), element('4287', 2), element('4285', 2));
  const firstCluster = info.length + tracks.length + cues(0).length;
  return Buffer.concat([header, element('18538067', info, tracks, cues(firstCluster), ...clusters)]);
}
