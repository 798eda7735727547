export { b64Between, type B64BetweenOptions } from './b64Between.js';
export { b64BetweenAll, type B64BetweenAllOptions } from './b64BetweenAll.js';
