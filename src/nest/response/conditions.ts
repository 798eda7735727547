import type { IncomingHttpHeaders } from 'node:http';
import { parseHttpDate } from './httpDate.js';

/** What tells one version of some content from another, as the response's headers give it. */
export interface Validators {
  etag: string | undefined;
  lastModified: string | undefined;
}

export const isStrong = (etag: string | undefined): etag is string => etag?.startsWith('"') === true;
const opaque = (etag: string): string => etag.replace(/^W\//, '');
const tagsIn = (header: string): string[] => header.match(/(W\/)?"[^"]*"/g) ?? [];

/** Positive when the content is newer than the date, and NaN when either is missing or invalid. */
function ageAgainst(date: string | undefined, { lastModified }: Validators): number {
  return parseHttpDate(lastModified) - parseHttpDate(date);
}

/** `If-Match`, or else `If-Unmodified-Since`: RFC 9110, 13.2.2. */
export function failsPrecondition(headers: IncomingHttpHeaders, validators: Validators): boolean {
  const { etag } = validators;
  const wanted = headers['if-match'];
  if (wanted === undefined) return ageAgainst(headers['if-unmodified-since'], validators) > 0;
  return wanted !== '*' && !(isStrong(etag) && tagsIn(wanted).includes(etag));
}

/** `If-None-Match`, or else `If-Modified-Since`. */
export function isNotModified(headers: IncomingHttpHeaders, validators: Validators): boolean {
  const { etag } = validators;
  const known = headers['if-none-match'];
  if (known === undefined) return ageAgainst(headers['if-modified-since'], validators) <= 0;
  return known === '*' || (etag !== undefined && tagsIn(known).map(opaque).includes(opaque(etag)));
}

/** `If-Range`: whether the part that the client already has is of this version. */
export function mayResume(headers: IncomingHttpHeaders, validators: Validators): boolean {
  const version = headers['if-range'] as string | undefined;
  if (version === undefined) return true;
  if (version.includes('"')) return isStrong(version) && version === validators.etag;
  return ageAgainst(version, validators) === 0;
}
