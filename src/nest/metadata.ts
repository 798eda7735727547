/** The part of `reflect-metadata` that is used here. NestJS loads it. */
interface MetadataStore {
  getMetadata(name: unknown, target: object, key?: string | symbol): unknown;
  getOwnMetadataKeys(target: object): unknown[];
  defineMetadata(name: unknown, value: unknown, target: object, key?: string | symbol): void;
}

const store = Reflect as unknown as MetadataStore;
const PARAMETER_TYPES = 'design:paramtypes';
/** NestJS's `ROUTE_ARGS_METADATA`, whose module has no path that serves both ESM and CommonJS on every version. */
const ROUTE_ARGUMENTS = '__routeArguments__';

function parameterTypes(target: object, key: string | symbol): unknown[] | undefined {
  return store.getMetadata(PARAMETER_TYPES, target, key) as unknown[] | undefined;
}

/** Takes the largest of three counts, since `length` stops at a default value and types need a compiler option. */
export function parameterCount(target: object, key: string | symbol, method: { length: number }): number {
  const decorated = (store.getMetadata(ROUTE_ARGUMENTS, target.constructor, key) ?? {}) as Record<
    string,
    { index: number }
  >;
  const counts = Object.values(decorated).map(({ index }) => index + 1);
  return Math.max(method.length, parameterTypes(target, key)?.length ?? 0, ...counts);
}

/** Routes, guards and interceptors are recorded on the method's function. */
export function copyMetadata(from: object, to: object): void {
  for (const name of store.getOwnMetadataKeys(from)) store.defineMetadata(name, store.getMetadata(name, from), to);
}

/** `ValidationPipe` rebuilds a parameter of any class as if it were data, and leaves an `Object` alone. */
export function hideParameterType(target: object, key: string | symbol, index: number): void {
  const types = parameterTypes(target, key)?.map((type, i) => (i === index ? Object : type));
  if (types) store.defineMetadata(PARAMETER_TYPES, types, target, key);
}
