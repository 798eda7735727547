/** The part of `reflect-metadata` that is used here. NestJS loads it. */
interface MetadataStore {
  getMetadata(name: unknown, target: object, key?: string | symbol): unknown;
  getOwnMetadataKeys(target: object): unknown[];
  defineMetadata(name: unknown, value: unknown, target: object, key?: string | symbol): void;
}

const store = Reflect as unknown as MetadataStore;
/** Where TypeScript's `emitDecoratorMetadata` puts the types of a method's parameters. */
const PARAMETER_TYPES = 'design:paramtypes';

/** Routes, guards and interceptors are recorded on the method's function. */
export function copyMetadata(from: object, to: object): void {
  for (const name of store.getOwnMetadataKeys(from)) store.defineMetadata(name, store.getMetadata(name, from), to);
}

/** `ValidationPipe` rebuilds a parameter of any class as if it were data, and leaves an `Object` alone. */
export function hideParameterType(target: object, key: string | symbol, index: number): void {
  const types = store.getMetadata(PARAMETER_TYPES, target, key) as unknown[] | undefined;
  const hidden = types?.map((type, i) => (i === index ? Object : type));
  if (hidden) store.defineMetadata(PARAMETER_TYPES, hidden, target, key);
}
