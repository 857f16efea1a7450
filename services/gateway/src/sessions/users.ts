import { Budget, type Principal, Share } from "@inverta/service";
import type { GatewaySettings } from "../config.ts";
import type { Nuclei } from "../nuclei/nuclei.ts";
import type { Layouts } from "../partitions/layouts.ts";
import { Router } from "../routing/router.ts";
import type { Routes } from "../routing/routes.ts";
import type { Coordinator } from "../transactions/coordinator.ts";
import { GlobalTransaction } from "../transactions/global-transaction.ts";
import { Captures } from "./captures.ts";
import { type Connections, User, type UserSurroundings } from "./user.ts";

const CHECK_MS = 1000;

interface Parts {
  nuclei: Nuclei;
  routes: Routes;
  layouts: Layouts;
  coordinator: Coordinator;
}

/** The users of this gateway. */
export class Users {
  readonly captures = new Captures();
  readonly #parts: Parts;
  readonly #listBudget: Budget;
  readonly #users = new Set<User>();
  #lastNumber = 0;

  constructor(settings: GatewaySettings, parts: Parts) {
    this.#parts = parts;
    this.#listBudget = new Budget(settings.listBytesMax);
    setInterval(() => {
      const nowMs = performance.now();
      for (const user of this.#users) user.checkTime(nowMs);
    }, CHECK_MS).unref();
  }

  get all(): ReadonlySet<User> {
    return this.#users;
  }

  add(principal: Principal, transport: UserSurroundings["transport"]): User {
    const user: User = new User({
      number: ++this.#lastNumber,
      transport,
      principal: Object.values(principal).flat().join(),
      captures: this.captures,
      connect: () => this.#connect(principal),
      onEnd: () => void this.#users.delete(user),
    });
    this.#users.add(user);
    return user;
  }

  #connect(principal: Principal): Connections {
    const { nuclei, routes, layouts, coordinator } = this.#parts;
    const { link, end } = nuclei.newLink(principal);
    const router = new Router(
      routes,
      layouts,
      new GlobalTransaction(link, coordinator),
      new Share(this.#listBudget),
    );
    return {
      link,
      router,
      end(): void {
        end();
        router.end();
      },
    };
  }
}
