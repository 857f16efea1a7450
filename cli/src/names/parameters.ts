import { built, type NameSection, notBuilt, notNeeded, physical } from "./name.ts";

/** Those that say only where and how blocks are stored, or how much memory a utility gets. */
export const physicalParameters: readonly string[] = `
  ACRABN AC2RABN ACSIZE AC2SIZE ADAMDE ADAMFILE ADAMOFLOW ADAMPARM ALLOCATION ASSODEV ASSOPFAC ASSOSIZE
  ASSOVOLUME BUFNO CLOGDEV DATADEV DATADEVICE DATAFRM DATAPFAC DATASIZE DATAVOLUME DBASSODEV DBDATADEV
  DBINDEXCOMPRESSION DEVICE DRIVES DSDEV DSIMSIZE DSRABN DSRELEASE DSREUSE DSSIZE DUALCLD DUALPLD FROMRABN
  INDEXCOMPRESSION LIP LOBDEVICE LPB LWP MAXDS MAXFILES MAXISN2 MAXNI MAXPISN MAXUI MIXDSDEV NIRABN
  NIRELEASE NISIZE NOLGLIST NOPHLIST NOPPT OPENOUT PARALLELREAD PERDRIVE PLOGDEV RABN RABNSIZE RAID RLOGDEV
  SBLKNUM SORTDEV SORTSIZE SPAN STARTRABN TEMPDEV TEMPSIZE TORABN UIRABN UIRELEASE UISIZE VOLSER WORKDEV
  WORKSIZE`
  .trim()
  .split(/\s+/);

export const parameters: NameSection = {
  title: "Parameters",
  rows: [
    built("SKIPREC", "load --skip"),
    built("NUMREC", ["load --count", "unload --count"]),
    built("TEST", ["deck --dry-run", "load --test", "import --test", "backout --dry-run"]),
    built("USERISN", ["load --with-isn", "load --new-isns"], "For YES and NO"),
    built("ISN", ["unload --with-isn", "verify --isn"]),
    built("ISNREUSE", ["file define --isn-reuse", "load --isn-reuse"]),
    built("MINISN", "file define --min-isn"),
    built("MAXISN, NOACEXTENSION", "file define --max-isn", "Without NOACEXTENSION, MAXISN is physical"),
    built("ISNSIZE", "file define --isn-size"),
    built("MAXRECL", "file define --record-bytes-max"),
    built("PGMREFRESH", "file define --program-refresh"),
    built("FILEREADONLY", "file set --read-only"),
    built("RPLUPDATEONLY", "file define --replication-updates-only"),
    built("SYFMAXUV, SYFMAX", "file define --system-field-values"),
    built("ANCHOR", ["file define --anchor", "file join-chain --anchor"]),
    built("UQDE", "file change-field --set"),
    built("DELISN", "mass-update --delete"),
    built("DDISN", ["mass-update --delete-list", "unload --isn-list"], "The list is text"),
    built("SAVEDREC", "mass-update --save-deleted"),
    built("SORTSEQ", "unload --order", "In a reorder it is physical"),
    built("MU, NU", "unload --each-value"),
    built("SELCRIT, SELVAL", "unload --select --value"),
    built("STARTISN", "unload --start-isn"),
    built("DDFEHL", ["load --max-rejects --reject-file", "verify --json"]),
    built("RECFM, LRECL, RECORD_STRUCTURE", ["load --framing", "load --record-length"]),
    built("SEPARATOR", "load --delimiter", "With the format separated"),
    built("FORMAT", "load --format-buffer"),
    built("FIELDS", "load --fields"),
    built("MUPECOUNT", "load --count-bytes"),
    built("NULL_VALUE", "load --null-indicators"),
    built("TRUNCATE", "unload --truncate"),
    built("UACODE", "load --code-page"),
    built("UWCODE", "load --wide-code-page"),
    built("UARC", "load --byte-order"),
    built("FACODE", ["file define --code-page", "compress --file-code-page"]),
    built("TZ, DST", "load --time-zone --daylight"),
    notBuilt("HEADER, LOBVALUES", "Records cannot be segmented, and large values travel in their records"),
    notNeeded("IGNFDT", "A load pairs fields by their names"),
    notNeeded("KEEPFDT", "A file's history always keeps its FDTs, which bind no later definition"),
    notNeeded("RESTART", "A load is atomic"),
    built("SAVETAPE", "saves show", "To unload from a save, restore it under another number"),
    built("INCREMENTAL, DELTA", "save --incremental"),
    notNeeded("UTYPE", "Unloads and saves read a snapshot"),
    built("TTSYN, TRESUME", "transactions suspend --wait --resume-after", "A save needs no TTSYN"),
    notBuilt("TWOCOPIES", "Copy the file"),
    built("FILES, FMOVE", ["save --file", "restore --file"]),
    built("GCB", "restore --file --db", "With the number of a new database"),
    built("NEWFILES", "restore --as"),
    built("OVERWRITE", ["restore --overwrite", "import --overwrite"]),
    built("EXCLUDE", "restore --exclude"),
    built("NEWDBID, NEWDBNAME", "restore --db --name"),
    built("ALLFILES", "import"),
    built("FROMCP, TOCP", ["restore --until-checkpoint", "backout --after-checkpoint --until-checkpoint"]),
    built("DESCRIPTOR, ERRORS", "verify --descriptor --error-limit"),
    built("NOFILE, NOFDT, NOCOUNT, LIMCOUNT", "report --no-files --no-fdt --no-count --limit-count"),
    built("OUTPUT", "report --json", "There is no XML"),
    built("CPLIST, CPEXLIST, UTICPLIST", ["log checkpoints", "log checkpoints --extended"]),
    built("FROMDATE, TODATE", "log checkpoints --from --to"),
    physical(physicalParameters.join(", ")),
  ],
};
