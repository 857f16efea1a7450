// A search over several files: each file's terms make an expression, and the couplings nest them.
import { Response, ResponseError, type SearchBufferSyntax, type SoftCoupling } from "@inverta/call";
import type { FileLayout } from "../file-layout.ts";
import { type Join, joinFields } from "../relations/join.ts";
import { type Expression, join, resolveExpression, type Terms } from "./expression.ts";
import { refuse } from "./operand.ts";

/** What a search needs to reach beyond its own file. */
export interface Coupling {
  /** The call's file. */
  readonly file: number;
  layoutOf(file: number): FileLayout;
  /** The physical couplings, which apply where the search buffer names files but couples none itself. */
  readonly couplings: readonly SoftCoupling[];
}

const couplingsMax = 32;

/** Neighbouring terms of one file. */
interface Run {
  readonly file: number;
  readonly terms: Terms;
}

/** A file, and those that are reached through it. */
interface FileNode {
  readonly file: number;
  readonly layout: FileLayout;
  readonly children: (Join & { readonly node: FileNode })[];
}

export function refuseCoupling(reason: string): never {
  throw new ResponseError(Response.searchBufferError, `In the search buffer: ${reason}`, {
    offset: 0,
    buffer: "S",
  });
}

/** A `/file/` holds until the next. */
function runsOf(terms: Terms, ownFile: number): Run[] {
  const runs: { file: number; terms: [...Terms] }[] = [];
  for (const term of terms) {
    const last = runs.at(-1);
    const file = term.file ?? last?.file ?? ownFile;
    if (last?.file === file) last.terms.push(term);
    else if (last && !"DRY".includes(term.connector ?? ""))
      refuse(term, "only D, R and Y join different files");
    else runs.push({ file, terms: [term] });
  }
  return runs;
}

/** Breadth first, so that each file is reached by the shortest chain. The nodes come in that order. */
function reach(root: FileNode, couplings: readonly SoftCoupling[], coupling: Coupling): FileNode[] {
  const bothWays = couplings.flatMap((link) => [
    link,
    { file: link.otherFile, field: link.otherField, otherFile: link.file, otherField: link.field },
  ]);
  const nodes = [root];
  for (const parent of nodes) {
    for (const { file, field, otherFile, otherField } of bothWays) {
      if (file !== parent.file || nodes.some((node) => node.file === otherFile)) continue;
      if (nodes.length > couplingsMax) refuseCoupling(`a search has at most ${couplingsMax} couplings`);
      const node = { file: otherFile, layout: coupling.layoutOf(otherFile), children: [] };
      parent.children.push({ ...joinFields(parent.layout, field, node.layout, otherField), node });
      nodes.push(node);
    }
  }
  return nodes;
}

/** What the runs ask of one record of the node's file. A file of `termless` need only have a partner. */
function conditionsOf(node: FileNode, runs: readonly Run[], termless: ReadonlySet<number>): Expression[] {
  const conditions = runs
    .filter((run) => run.file === node.file)
    .map((run) => resolveExpression(node.layout, run.terms));
  for (const { node: child, own, other } of node.children) {
    const inner = conditionsOf(child, runs, termless);
    if (inner.length === 0 && termless.has(child.file)) inner.push({ kind: "joinable", field: other });
    if (inner.length > 0)
      conditions.push({ kind: "coupled", file: child.file, expression: join("and", inner), own, other });
  }
  return conditions;
}

function splitRuns(runs: readonly Run[], connector: string): Run[][] {
  const parts: Run[][] = [];
  for (const run of runs) {
    if (parts.length === 0 || run.terms[0].connector === connector) parts.push([]);
    parts.at(-1)?.push(run);
  }
  return parts;
}

export function resolveCoupled(
  layout: FileLayout,
  syntax: SearchBufferSyntax,
  coupling: Coupling,
): Expression {
  const runs = runsOf(syntax.terms, coupling.file);
  const named = new Set([coupling.file, ...runs.map((run) => run.file)]);
  const physical = coupling.couplings.filter(
    ({ file, otherFile }) => named.has(file) && named.has(otherFile),
  );
  const soft = syntax.couplings;
  const root: FileNode = { file: coupling.file, layout, children: [] };
  const nodes = reach(root, soft.length > 0 ? soft : physical, coupling);
  if (soft.length >= nodes.length)
    refuseCoupling(`the couplings must lead from file ${root.file} to each other file in exactly one way`);
  const stray = runs.find((run) => !nodes.some((node) => node.file === run.file));
  if (stray) refuse(stray.terms[0], `file ${stray.file} is not coupled to file ${root.file}`);

  const leaves = nodes.filter((node) => node.children.length === 0);
  const termless = new Set(leaves.map((node) => node.file).filter((file) => !named.has(file)));
  const allOf = (part: readonly Run[]): Expression => join("and", conditionsOf(root, part, termless));
  const anyOf = (part: readonly Run[]): Expression => join("or", splitRuns(part, "R").map(allOf));
  // Without R, Y is D, and the terms of one file must still hold for one record.
  if (splitRuns(runs, "R").length === 1) return allOf(runs);
  return join("and", splitRuns(runs, "Y").map(anyOf));
}
