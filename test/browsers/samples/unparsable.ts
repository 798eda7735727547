// An engine refuses the whole script for a bad pattern, which the bundler lets through.
// eslint-disable-next-line no-invalid-regexp
export const pattern = /a{2,1}/;
