import type { ConnectRouter } from "@connectrpc/connect";
import { ProtectionService } from "@inverta/api/nucleus/v1/protection";
import type { Nucleus } from "../nucleus.ts";

export function addProtectionRoutes(router: ConnectRouter, active: () => Nucleus): void {
  router.service(ProtectionService, {
    async putPassword({ password, secret }) {
      const { operator, passwords } = active();
      await operator.turns.run(() => passwords.put(password, secret));
      return {};
    },

    async deletePassword({ name }) {
      const { operator, passwords } = active();
      await operator.turns.run(() => passwords.delete(name));
      return {};
    },

    listPasswords: () => ({ passwords: active().passwords.list() }),
  });
}
