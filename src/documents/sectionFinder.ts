/** Finds sections in a document and feeds their content to a `SectionText`. */
export interface SectionFinder {
  readonly inside: boolean;
  /** How many sections have ended. */
  readonly count: number;
  /** Where the document stands, when it has a root element to tell by. */
  readonly root: 'unknown' | 'open' | 'closed';
  /** What starts and ends a section, for messages. */
  readonly start: string;
  readonly end: string;
  /** Scans from `at`, at most to the end of the next section or of the root, and returns where it stopped. */
  scan(bytes: Uint8Array, at: number): number;
}
