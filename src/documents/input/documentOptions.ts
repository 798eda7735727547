import { checkLimit } from '../../bytes/options.js';
import { encodingName } from '../../text/decoding/encodings.js';

export interface DocumentOptions {
  /** A label that `TextDecoder` takes. It overrides an XML declaration, and a byte order mark overrides it. */
  encoding?: string;
  /** False lets `encoding` stand whatever the first bytes. Default true. */
  bom?: boolean;
  /** How deep values or elements may nest. Default 1,024, but none for `b64Between` or `b64BetweenAll` of a lone name. */
  maxDepth?: number;
}

export interface DocumentSettings {
  encoding: string | undefined;
  bom: boolean | undefined;
  maxDepth: number;
}

export function readDocumentOptions(operator: string, options: DocumentOptions): DocumentSettings {
  const { encoding, bom, maxDepth = 1024 } = options;
  return {
    encoding: encoding === undefined ? undefined : encodingName(operator, encoding),
    bom,
    maxDepth: checkLimit(operator, 'maxDepth', maxDepth, 1),
  };
}
