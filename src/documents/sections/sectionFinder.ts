/** Finds the sections of a document and feeds their content to a `Section`. */
export interface SectionFinder {
  /** Whether the root element or value has ended. Never true for markers. */
  readonly ended: boolean;
  /** Whether the document is truncated if the input ends here. */
  readonly cut: boolean;
  /** What was looked for, and what ends it, for messages. */
  readonly start: string;
  readonly end: string;
  /** Scans from `at`, at most to the end of the next section or of the root, and returns where it stopped. */
  scan(bytes: Uint8Array, at: number): number;
}
