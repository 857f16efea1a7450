import { Fragment, type ReactNode } from "react";
import { Link, useLocation } from "wouter";
import { queryWith, useParameters } from "../shell/address.ts";

interface PageProps {
  title: string;
  /** The list that this page belongs to. */
  parent?: [title: string, path: string];
  lead?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, parent, lead, actions, children }: PageProps): ReactNode {
  return (
    <>
      <title>{`${title} · Inverta`}</title>
      <header className="page-head">
        <div>
          <div className="trail">
            {parent && <Link href={parent[1]}>{parent[0]}</Link>}
            <h1>{title}</h1>
          </div>
          {lead && <p className="muted">{lead}</p>}
        </div>
        <div className="actions">{actions}</div>
      </header>
      {children}
    </>
  );
}

interface PanelProps {
  title?: string;
  note?: ReactNode;
  actions?: ReactNode;
  padded?: boolean;
  children: ReactNode;
}

export function Panel({ title, note, actions, padded, children }: PanelProps): ReactNode {
  return (
    <section className="panel" aria-label={title}>
      {title && (
        <header>
          <h2>{title}</h2>
          <span className="muted">{note}</span>
          <div className="actions">{actions}</div>
        </header>
      )}
      {padded ? <div className="padded">{children}</div> : children}
    </section>
  );
}

/** Shows the one that the address names, or else the first. */
export function Tabs({
  tabs,
}: {
  tabs: Readonly<Record<string, [title: string, content: ReactNode]>>;
}): ReactNode {
  const [[parameters], [path]] = [useParameters(), useLocation()];
  const keys = Object.keys(tabs);
  const current = keys.find((key) => key === parameters.get("tab")) ?? keys[0] ?? "";
  return (
    <>
      <nav className="tabs" aria-label="Views">
        {Object.entries(tabs).map(([key, [title]]) => (
          <Link
            key={key}
            href={path + queryWith({ tab: key })}
            aria-current={key === current ? "true" : undefined}
          >
            {title}
          </Link>
        ))}
      </nav>
      <Fragment key={current}>{tabs[current]?.[1]}</Fragment>
    </>
  );
}

/** Those without a value are left out. */
export function Facts({ facts }: { facts: Readonly<Record<string, ReactNode>> }): ReactNode {
  return (
    <dl className="facts">
      {Object.entries(facts)
        .filter(([, value]) => value || value === 0)
        .map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export type Tone = "good" | "warn" | "bad" | "info" | "plain";

export function Badge({
  tone = "plain",
  children,
}: {
  tone?: Tone | undefined;
  children: ReactNode;
}): ReactNode {
  return <span className={`badge ${tone}`}>{children}</span>;
}

/** Text in fixed columns. */
export function Listing({ label, children }: { label: string; children: string }): ReactNode {
  return (
    <section className="listing" aria-label={label}>
      <pre>{children}</pre>
    </section>
  );
}

export function Callouts({ tone, lines }: { tone: Tone; lines: readonly string[] }): ReactNode {
  return [...new Set(lines)].filter(Boolean).map((line) => (
    <p key={line} className={`callout ${tone}`}>
      {line}
    </p>
  ));
}
