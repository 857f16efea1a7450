import { Moon, Sun } from "lucide-react";
import type { ReactNode } from "react";
import { Store, useStore } from "../api/store.ts";

const KEY = "inverta.theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

export const theme = new Store("");

/** The system's, until the user chooses. */
function apply(): void {
  const chosen = localStorage.getItem(KEY) ?? (systemIsDark.matches ? "dark" : "light");
  document.documentElement.dataset.theme = chosen;
  theme.set(chosen);
}

apply();
systemIsDark.addEventListener("change", apply);

export function ThemeButton(): ReactNode {
  const other = useStore(theme) === "dark" ? "light" : "dark";
  const choose = (): void => {
    localStorage.setItem(KEY, other);
    apply();
  };
  return (
    <button
      type="button"
      className="icon"
      title={`Use the ${other} theme`}
      aria-label={`Use the ${other} theme`}
      onClick={choose}
    >
      {other === "dark" ? <Moon size={15} /> : <Sun size={15} />}
    </button>
  );
}
