// What the command line hands to the page, and the page to its workers. Nothing here needs Node.

/** The folder of fmtc's own grammars, which every worker has built in. */
export const LIBRARY = "/fmtc";

/** An extern's module, or one that it imports, as CommonJS. */
export interface Script {
  readonly code: string;
  /** The path behind each specifier. A specifier without one is of fmtc, or cannot run in a browser. */
  readonly imports: Readonly<Record<string, string>>;
}

/** A grammar with all that it needs. Paths count from its folder. */
export interface Project {
  readonly file: string;
  readonly text: string;
  /** The grammars that it imports, directly or not. */
  readonly grammars?: Readonly<Record<string, string>>;
  /** The path behind a package's grammar or an extern's module, by `linkOf`. */
  readonly links?: Readonly<Record<string, string>>;
  readonly scripts?: Readonly<Record<string, Script>>;
}

export const linkOf = (specifier: string, importer: string): string => `${importer}\n${specifier}`;

export function libraryGrammar(specifier: string): string | undefined {
  const name = /^fmtc\/formats\/([\w-]+)(\.fmt)?$/.exec(specifier)?.[1];
  return name && `${LIBRARY}/formats/${name}.fmt`;
}

/** What the page starts with. The stamps change when the files do. */
export interface Start {
  readonly project?: Project | undefined;
  readonly stamp: string;
  readonly canSave: boolean;
  readonly rule?: string | undefined;
  readonly input?: { readonly name: string; readonly stamp: string; readonly base64?: string } | undefined;
}
