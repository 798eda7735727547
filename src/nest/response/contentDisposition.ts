function percentEncode(text: string): string {
  const wellFormed = text.replace(/\p{Surrogate}/gu, '\ufffd');
  return encodeURIComponent(wellFormed).replace(
    /['()*]/g,
    (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** A Content-Disposition in which any name stays text: plain ASCII for old clients, and the real name by RFC 8187. */
export function contentDisposition(kind: 'attachment' | 'inline', filename: string | undefined): string {
  if (!filename) return kind;
  const fallback = filename.replace(/[^\x20-\x7e]|["\\%/]/gu, '_');
  const header = `${kind}; filename="${fallback}"`;
  return fallback === filename ? header : `${header}; filename*=UTF-8''${percentEncode(filename)}`;
}
