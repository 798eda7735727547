// An engine refuses the whole script for a bad pattern, which the bundler lets through.
export const pattern = /a{2,1}/;
