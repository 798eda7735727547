// Draws marbles as SVG. The picture has its own background, so it reads the same on light and dark pages.
import { TestScheduler } from 'rxjs/testing';
import { hexOf } from '../../src/testing/compare.js';

const CHARACTER = 8.5;
const PILL = 26;
const GAP = 6;
const MARGIN = 20;
const INK = '#1f2328';
const RED = '#b3261e';
const FILLS = { text: '#d7e9ff', hex: '#ffe9b8', value: '#d3f3d9' };

const escape = (text) =>
  text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;').replaceAll('"', '&quot;');
const widthOf = (text) =>
  Math.ceil([...text].reduce((sum, letter) => sum + (letter.codePointAt(0) > 0xffff ? 2.2 : 1), 0) * CHARACTER);

function labelOf(value) {
  if (!(value instanceof Uint8Array)) return { kind: 'value', text: JSON.stringify(value) };
  const text = new TextDecoder().decode(value);
  const visible = text.replaceAll('\0', '\\0').replaceAll('\r', '\\r').replaceAll('\n', '\\n');
  if (!/[\p{Cc}\ufffd]/u.test(visible)) return { kind: 'text', text: visible };
  return { kind: 'hex', text: hexOf(value) };
}

/** Each frame that has events, with its pills and its ending. */
function timeline(marbles, values, code) {
  const frames = new Map();
  for (const { frame, notification } of TestScheduler.parseMarbles(marbles, values, code, false, true)) {
    if (!frames.has(frame)) frames.set(frame, { pills: [] });
    if (notification.kind === 'N') frames.get(frame).pills.push(labelOf(notification.value));
    else frames.get(frame).ending = notification.kind === 'C' ? 'complete' : notification.error;
  }
  return frames;
}

const pillWidth = ({ text }) => Math.max(PILL, widthOf(text) + 18);
const pillsWidth = (event) => Math.max(0, ...(event?.pills ?? []).map(pillWidth));
const endingWidth = (event) => (event?.ending ? 32 : 0);

function label(x, y, text, fill = INK) {
  return `<text x="${x}" y="${y + 5}" fill="${fill}">${escape(text)}</text>`;
}

function drawEvent({ pills, ending }, x, y, room) {
  const shapes = pills.flatMap((pill, i) => {
    const [width, middle] = [pillWidth(pill), y + i * (PILL + GAP)];
    return [
      `<rect x="${x + (room - width) / 2}" y="${middle - PILL / 2}" width="${width}" height="${PILL}" rx="13" fill="${FILLS[pill.kind]}" stroke="${INK}"/>`,
      label(x + room / 2, middle, pill.text),
    ];
  });
  const at = x + room + endingWidth({ ending }) / 2;
  if (ending === 'complete') shapes.push(`<path d="M${at} ${y - 15}v30" stroke="${INK}" stroke-width="3"/>`);
  else if (ending)
    shapes.push(
      `<path d="M${at - 9} ${y - 9}l18 18m0-18l-18 18" stroke="${RED}" stroke-width="3"/>`,
      label(at, y + 23, ending, RED),
    );
  return shapes;
}

/** The place of each frame, so that events of the same frame stand above one another. */
function columnsOf(lines) {
  let x = MARGIN + 16;
  const frames = [...new Set(lines.flatMap((line) => [...line.keys()]))].sort((a, b) => a - b);
  const columns = frames.map((frame) => {
    const [room, after] = [pillsWidth, endingWidth].map((measure) =>
      Math.max(...lines.map((line) => measure(line.get(frame)))),
    );
    const column = { frame, x, room };
    x += room + after + 22;
    return column;
  });
  return { columns, width: x + MARGIN + 10 };
}

export function draw(call, cases, input, output) {
  const panels = cases.map(({ source, expected, code }) => {
    const lines = [timeline(source, input), timeline(expected, output, code)];
    return { lines, ...columnsOf(lines) };
  });
  const width = Math.max(420, widthOf(call) + 4 * MARGIN, ...panels.map((panel) => panel.width));
  const shapes = [];
  let y = 0;

  const drawLine = (line, columns) => {
    shapes.push(
      `<path d="M${MARGIN} ${y}H${width - MARGIN}m-9-5l9 5l-9 5" fill="none" stroke="${INK}" stroke-width="1.5"/>`,
    );
    for (const { frame, x, room } of columns)
      if (line.has(frame)) shapes.push(...drawEvent(line.get(frame), x, y, room));
    y += Math.max(0, ...[...line.values()].map(({ pills }) => pills.length - 1)) * (PILL + GAP);
  };
  for (const { lines, columns } of panels) {
    if (y > 0) shapes.push(`<path d="M1 ${y}H${width - 1}" stroke="#8c959f" stroke-dasharray="4 4"/>`);
    y += 32;
    drawLine(lines[0], columns);
    shapes.push(
      `<rect x="${MARGIN}" y="${y + 24}" width="${width - 2 * MARGIN}" height="32" rx="4" fill="#f0f2f4" stroke="${INK}"/>`,
    );
    shapes.push(label(width / 2, y + 40, call));
    y += 80;
    drawLine(lines[1], columns);
    y += 40;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${y}" viewBox="0 0 ${width} ${y}" role="img" aria-label="Marble diagram of ${escape(call)}" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14" text-anchor="middle">`,
    `<rect x="0.5" y="0.5" width="${width - 1}" height="${y - 1}" rx="8" fill="#ffffff" stroke="#8c959f"/>`,
    ...shapes,
    '</svg>\n',
  ].join('\n');
}
