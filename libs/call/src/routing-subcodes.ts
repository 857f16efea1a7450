/** The subcodes of response 249. The first is Vista's, and the others are our own. */
export const RoutingSubcode = {
  commandLimit: 129,
  criticalPartition: 1001,
  noPartition: 1002,
  wouldMove: 1003,
  restricted: 1004,
  unsupported: 1005,
  isnTooLarge: 1006,
  invalidRequest: 1007,
} as const;
