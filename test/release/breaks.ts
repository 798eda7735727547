import ts from 'typescript';

/** Compiles the files as the project's own source is compiled. */
export function compile(files) {
  const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, process.cwd());
  return ts.createProgram(files, { ...options, skipLibCheck: false });
}

export function exportsOf(program, file) {
  const checker = program.getTypeChecker();
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  return new Map(symbols.map((symbol) => [symbol.name, resolved(symbol)]));
}

/** The ways in which a program that type-checks against `releasedFile` could fail against `currentFile`. */
export function breaks(program, releasedFile, currentFile) {
  const checker = program.getTypeChecker();
  const current = exportsOf(program, currentFile);

  const keysOf = (type) =>
    (type.isUnion() ? type.types : [type])
      .filter((part) => part.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))
      .flatMap((part) => part.getProperties().map(({ name }) => name))
      .filter((name) => !name.startsWith('__'));

  // Assignability lets a function drop a parameter or an option, but a call that passes one no longer compiles.
  const argumentsOf = (type) =>
    [...type.getCallSignatures(), ...type.getConstructSignatures()].flatMap(({ parameters }) =>
      parameters.flatMap((parameter, index) => [
        `argument ${index + 1}`,
        ...keysOf(checker.getTypeOfSymbol(parameter)).map((key) => `${key} of argument ${index + 1}`),
      ]),
    );
  const methodArgumentsOf = (symbol) =>
    [...(symbol.members?.values() ?? [])]
      .filter((member) => member.flags & ts.SymbolFlags.Method)
      .flatMap((method) => argumentsOf(checker.getTypeOfSymbol(method)).map((what) => `${what} of ${method.name}`));
  const lost = (before, after) =>
    [...new Set(before)].filter((what) => !after.includes(what)).map((what) => `lost ${what}`);

  function valueBreaks(before, after) {
    const [was, is] = [before, after].map((symbol) => checker.getTypeOfSymbol(symbol));
    return [
      ...(checker.isTypeAssignableTo(is, was) ? [] : ['no longer fits its released type']),
      ...lost([...argumentsOf(was), ...methodArgumentsOf(before)], [...argumentsOf(is), ...methodArgumentsOf(after)]),
    ];
  }

  function typeBreaks(before, after) {
    const [was, is] = [before, after].map((symbol) => checker.getDeclaredTypeOfSymbol(symbol));
    // Two declarations of `T` never match, so a generic type is checked through the functions that give it.
    const fits = was.typeParameters?.length > 0 || checker.isTypeAssignableTo(was, is);
    return [...(fits ? [] : ['refuses a released value']), ...lost(keysOf(was), keysOf(is))];
  }

  return [...exportsOf(program, releasedFile)].flatMap(([name, before]) => {
    const after = current.get(name);
    const check = before.flags & ts.SymbolFlags.Value ? valueBreaks : typeBreaks;
    return (after ? check(before, after) : ['is gone']).map((what) => `${name} ${what}`);
  });
}
