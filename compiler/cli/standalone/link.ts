// Joins modules into one, with only the declarations that are reached. No bundler does that for TypeScript
// and for declaration files, whose types have to stay.
import { ts } from "ts-morph";
import type { Binding, Module, Modules } from "./modules.ts";

/** A stretch of a statement that stands for a binding, or that goes if it has none. */
interface Use {
  readonly start: number;
  readonly end: number;
  readonly binding?: Binding;
  /** In `{ name }`, the key has to stay when the binding is renamed. */
  readonly key?: string | undefined;
}

const ANY_MEANING =
  ts.SymbolFlags.Value | ts.SymbolFlags.Type | ts.SymbolFlags.Namespace | ts.SymbolFlags.Alias;

/** For its scopes alone: no type is ever computed. */
function checkerOf(modules: readonly Module[]): ts.TypeChecker {
  const files = new Map(modules.map(({ source }) => [source.fileName, source]));
  const options = { noLib: true, noResolve: true, allowJs: true, types: [] };
  const host = {
    ...ts.createCompilerHost(options),
    getSourceFile: (name: string) => files.get(name),
    fileExists: () => false,
  };
  return ts.createProgram([...files.keys()], options, host).getTypeChecker();
}

function isMemberName(node: ts.Identifier): boolean {
  const { parent } = node;
  const { name, propertyName, label, right } = parent as unknown as Record<string, unknown>;
  if (node === propertyName || node === label || (node === right && ts.isQualifiedName(parent))) return true;
  if (node !== name || ts.isShorthandPropertyAssignment(parent)) return false;
  return (
    ts.isPropertyAccessExpression(parent) ||
    ts.isObjectLiteralElement(parent) ||
    ts.isClassElement(parent) ||
    ts.isTypeElement(parent) ||
    ts.isNamedTupleMember(parent)
  );
}

function isShorthand({ parent }: ts.Identifier): boolean {
  if (!ts.isBindingElement(parent)) return ts.isShorthandPropertyAssignment(parent);
  return ts.isObjectBindingPattern(parent.parent) && !parent.propertyName && !parent.dotDotDotToken;
}

/** Whether it is declared inside a function, a block or a type, and so hides a name of the module. */
function isInner(symbol: ts.Symbol | undefined): boolean {
  const declaration = symbol?.declarations?.[0];
  if (!declaration || ts.isImportSpecifier(declaration)) return false;
  const whole = ts.isBindingElement(declaration)
    ? ts.walkUpBindingElementsAndPatterns(declaration)
    : declaration;
  return !ts.isSourceFile((ts.isVariableDeclaration(whole) ? whole.parent.parent : whole).parent);
}

export function isType({ statements }: Binding): boolean {
  return (
    statements.length > 0 &&
    statements.every((each) => ts.isInterfaceDeclaration(each) || ts.isTypeAliasDeclaration(each))
  );
}

class Linker {
  readonly #checker: ts.TypeChecker;
  readonly #kept = new Map<ts.Statement, Use[]>();
  readonly #reached = new Set<Binding>();
  /** These are used under another name somewhere, where their own may mean something else. */
  readonly #aliased = new Set<Binding>();
  /** Globals at first. */
  readonly #taken = new Set(["require", "exports", "module"]);
  readonly #names = new Map<Binding, string>();

  constructor(modules: readonly Module[], roots: readonly Binding[]) {
    this.#checker = checkerOf(modules);
    for (const root of roots) this.#reached.add(root);
    for (const module of modules) if (module.exportedNames.length === 0) this.#keep(module.effects, module);
    for (const { statements, module } of this.#reached)
      this.#keep([...statements, ...module.effects], module);
    for (const binding of this.#reached) {
      let name = binding.name;
      for (
        let count = 2;
        this.#taken.has(name) || (name === binding.name && this.#aliased.has(binding));
        count++
      )
        name = `${binding.name}$${count}`;
      this.#taken.add(name);
      this.#names.set(binding, name);
    }
  }

  #keep(statements: readonly ts.Statement[], module: Module): void {
    for (const statement of statements) {
      if (this.#kept.has(statement)) continue;
      const uses: Use[] = [];
      this.#kept.set(statement, uses);
      this.#collect(statement, module, uses);
      for (const { binding } of uses) if (binding) this.#reached.add(binding);
    }
  }

  #collect(node: ts.Node, module: Module, uses: Use[]): void {
    if (node.kind === ts.SyntaxKind.ExportKeyword) {
      uses.push({ start: node.getStart(), end: node.end + 1 });
    } else if (ts.isImportTypeNode(node) && node.qualifier) {
      const specifier = ((node.argument as ts.LiteralTypeNode).literal as ts.StringLiteral).text;
      const binding = module.imported(specifier)?.exported(node.qualifier.getText());
      const start = node.getStart() + (node.isTypeOf ? "typeof ".length : 0);
      if (binding) uses.push({ start, end: node.qualifier.end, binding });
      for (const argument of node.typeArguments ?? []) this.#collect(argument, module, uses);
    } else if (!ts.isIdentifier(node)) {
      node.forEachChild((child) => this.#collect(child, module, uses));
    } else if (
      !isMemberName(node) &&
      !isInner(this.#checker.resolveName(node.text, node, ANY_MEANING, true))
    ) {
      const binding = module.lookUp(node.text);
      if (!binding) return void this.#taken.add(node.text);
      if (binding.name !== node.text) this.#aliased.add(binding);
      const isKey = isShorthand(node) && (node.parent as ts.NamedDeclaration).name === node;
      uses.push({ start: node.getStart(), end: node.end, binding, key: isKey ? node.text : undefined });
    }
  }

  nameOf(binding: Binding): string {
    return this.#names.get(binding) as string;
  }

  get imports(): string[] {
    return [...this.#reached].flatMap((binding) =>
      binding.from ? [`import { ${binding.name} as ${this.nameOf(binding)} } from "${binding.from}";\n`] : [],
    );
  }

  print({ source }: Module): string {
    let text = "";
    for (const statement of source.statements) {
      const uses = this.#kept.get(statement);
      if (!uses) continue;
      let from = statement.getStart(source, true);
      for (const { start, end, binding, key } of uses) {
        const name = binding ? this.nameOf(binding) : "";
        text += source.text.slice(from, start) + (key && key !== name ? `${key}: ` : "") + name;
        from = end;
      }
      text += `${source.text.slice(from, statement.end)}\n\n`;
    }
    return text;
  }
}

/** The text of a module that has these exports, and all that they need. */
export function link({ loaded }: Modules, exports: ReadonlyMap<string, Binding>): string {
  const linker = new Linker(loaded, [...exports.values()]);
  const list = [...exports].map(([name, binding]) => {
    const local = linker.nameOf(binding);
    return `  ${isType(binding) ? "type " : ""}${local === name ? name : `${local} as ${name}`},\n`;
  });
  const parts = [...linker.imports, "\n", ...loaded.map((module) => linker.print(module))];
  return `${parts.join("")}export {\n${list.join("")}};\n`;
}
