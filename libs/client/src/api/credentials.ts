/** Certificates and keys in PEM. */
export interface TlsOptions {
  /** The authorities that issue the services' certificates. Default: those that Node trusts. */
  ca?: string | Uint8Array | undefined;
  /** For mutual TLS. */
  cert?: string | Uint8Array | undefined;
  key?: string | Uint8Array | undefined;
  /** The name that the services' certificates must have. Default: the host that is called. */
  servername?: string | undefined;
}

export interface Credentials {
  /**
   * From `inverta token create`. Default: INVERTA_TOKEN, or else, for a local platform whose folder this
   * program can read, that platform's own. An empty one sends none.
   */
  token?: string | undefined;
  /** `true` for TLS with no further options. Default: as the INVERTA_TLS_… settings say, or the local platform. */
  tls?: boolean | TlsOptions | undefined;
}
