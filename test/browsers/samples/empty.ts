// A file with no tests.
export {};
