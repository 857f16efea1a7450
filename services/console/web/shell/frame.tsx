import {
  Activity,
  ChartColumn,
  ChartGantt,
  Database,
  FileOutput,
  Files,
  ListChecks,
  LogOut,
  type LucideIcon,
  Radio,
  ScrollText,
  SlidersHorizontal,
  Split,
  SquareTerminal,
  Table2,
  Users,
} from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";
import { Link, useLocation } from "wouter";
import { api } from "../api/clients.ts";
import { useRead } from "../api/reading.ts";
import { useCaller } from "../api/rights.ts";
import { signOut } from "../api/token.ts";
import { Notices } from "../ui/notices.tsx";
import { useDatabase } from "./address.ts";
import mark from "./mark.svg";
import { PageBoundary } from "./page-boundary.tsx";
import { ThemeButton } from "./theme-button.tsx";

const menu: [heading: string, entries: [path: string, title: string, icon: LucideIcon][]][] = [
  ["", [["/", "Overview", Activity]]],
  [
    "Data",
    [
      ["/files", "Files", Files],
      ["/records", "Records", Table2],
      ["/workbench", "Workbench", SquareTerminal],
    ],
  ],
  [
    "Change capture",
    [
      ["/changes", "Changes", Radio],
      ["/log", "Protection log", ScrollText],
      ["/profiles", "Post-processing", FileOutput],
    ],
  ],
  [
    "Monitoring",
    [
      ["/users", "Users and holds", Users],
      ["/review", "Review", ChartColumn],
      ["/traces", "Traces", ChartGantt],
    ],
  ],
  [
    "Administration",
    [
      ["/databases", "Databases", Database],
      ["/partitions", "Partitions", Split],
      ["/parameters", "Parameters", SlidersHorizontal],
      ["/jobs", "Jobs", ListChecks],
    ],
  ],
];

export function Frame({ children }: { children: ReactNode }): ReactNode {
  const [path] = useLocation();
  const database = useDatabase();
  const section = `/${path.split("/")[1]}`;
  const caller = useCaller().data;
  const main = useRef<HTMLElement>(null);
  const shown = useRef(path);
  // As after a real navigation, the eye and the keyboard go on at the top of the new page.
  useEffect(() => {
    if (shown.current === path) return;
    shown.current = path;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);
  return (
    <div className="frame">
      <button type="button" className="skip" onClick={() => main.current?.focus()}>
        Skip to the page
      </button>
      <aside className="sidebar">
        <div className="brand">
          <img src={mark} alt="" /> Inverta
        </div>
        <DatabasePicker section={section} />
        <nav aria-label="Pages">
          {menu.map(([heading, entries]) => (
            <div key={heading}>
              {heading && <p className="eyebrow">{heading}</p>}
              {entries.map(([to, title, Icon]) => (
                <Link key={to} href={to} aria-current={to === section ? "page" : undefined}>
                  <Icon size={15} aria-hidden /> {title}
                </Link>
              ))}
            </div>
          ))}
        </nav>
        <footer>
          <div>
            <strong>{caller?.name ?? "Signed in"}</strong>
            <small>{caller?.roles.map(({ name }) => name).join(", ")}</small>
          </div>
          <ThemeButton />
          <button
            type="button"
            className="icon"
            title="Sign out"
            aria-label="Sign out"
            onClick={() => signOut()}
          >
            <LogOut size={15} />
          </button>
        </footer>
      </aside>
      <main key={`${database} ${path}`} ref={main} tabIndex={-1}>
        <PageBoundary>{children}</PageBoundary>
      </main>
      <Notices />
    </div>
  );
}

function DatabasePicker({ section }: { section: string }): ReactNode {
  const current = useDatabase();
  const [, navigate] = useLocation();
  const { databases = [] } =
    useRead(["databases"], (options) => api.databases.listDatabases({}, options)).data ?? {};
  return (
    <select
      aria-label="Database"
      value={current}
      onChange={({ target }) => navigate(`~/db/${target.value}${section}`)}
    >
      {!databases.some(({ number }) => number === current) && (
        <option value={current}>Database {current}</option>
      )}
      {databases.map(({ number, name }) => (
        <option key={number} value={number}>
          {number} · {name}
        </option>
      ))}
    </select>
  );
}
