import { asciiLength, decodeUtf8 } from '#platform';
import type { DocumentInput } from '../input/documentInput.js';
import { type Name, withoutPrefix } from '../selection/names.js';

const ENTITIES: Partial<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Reads character references and XML's own five entities. Any other stays as it is written. */
export function unescapeXml(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:(amp|lt|gt|quot|apos)|#(\d+|x[\da-fA-F]+));/g, (all, entity: string, number?: string) => {
    const code = Number(`0${number}`);
    return ENTITIES[entity] ?? (code <= 0x10ffff ? String.fromCodePoint(code) : all);
  });
}

/** Documents are often mislabelled, so a name also matches as read in UTF-8 or Latin-1. */
export function xmlName(input: DocumentInput, bytes: Uint8Array): Name {
  const text = input.decode(bytes);
  const others = asciiLength(bytes) < bytes.length ? [decodeUtf8(bytes), String.fromCharCode(...bytes)] : [];
  const texts = [text, ...others].filter((reading) => reading !== undefined);
  const locals = text?.startsWith('xmlns:') ? [] : texts.map(withoutPrefix).reverse();
  return { texts, forms: texts.concat(locals) };
}
