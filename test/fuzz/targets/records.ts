// Files of records: what loads and post-processing read.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { crc32, gzipSync } from "node:zlib";
import { DataFormat } from "@inverta/api/utilities/v1/data_form";
import { Random } from "@inverta/demo-data";

import type { InputFormat } from "../../../libs/sequential/src/index.ts";
import * as extracts from "../../../services/postprocess/src/engine/inputs/fixtures.ts";
import {
  everyFormatFdt,
  everyFormatRecords,
  separatedForm,
} from "../../../services/utilities/src/moving/fixtures.ts";
import type { Form } from "../../../services/utilities/src/moving/formats/contract.ts";
import {
  compressed,
  decompressed,
  definitionOf,
  written,
} from "../../../services/utilities/src/moving/formats/fixtures.ts";
import type { Target, Targets } from "../target.ts";

const definition = definitionOf(everyFormatFdt);
const binary = { withIsn: true, nullIndicators: true };

async function load(form: Partial<Form>): Promise<Target> {
  const records = [1, 2, 3].map((seed) =>
    everyFormatRecords(new Random(seed), 2, { plain: form === separatedForm }),
  );
  return {
    samples: await Promise.all(records.map((some) => written(definition, some, form))),
    read: (input) => compressed(definition, input, form),
  };
}

/** Puts the checksums right, or no change would get past them. */
function resealed(file: Buffer): Buffer {
  for (let at = 10, checksum = 0; at + 8 <= file.length; at += 8 + file.readUInt32BE(at)) {
    checksum = crc32(file.subarray(at + 8, at + 8 + file.readUInt32BE(at)), checksum);
    file.writeUInt32BE(checksum, at + 4);
  }
  return file;
}

const { cdco, adasel, worded, x } = extracts;
const definitions = [extracts.definitionOf("1,AA,2,U 1,AB,2,P,MU 1,AC,0,A 1,PG,PE 2,AD,4,G")];
const data = "F1F2 02 123F 456D 03C1C2 01 41100000";

function extract(format: InputFormat, ...records: Buffer[]): Target {
  const file = Buffer.concat(records);
  return {
    samples: [file, file, worded(file), gzipSync(file)],
    async read(input) {
      const folder = mkdtempSync(join(tmpdir(), "inverta-fuzz-"));
      try {
        await extracts.readInputs(folder, [[input]], { format, definitions });
      } finally {
        rmSync(folder, { recursive: true });
      }
    },
  };
}

function selected(format: InputFormat): Target {
  return extract(format, ...(["BI", "AI"] as const).map((image) => adasel(image, 1, data, { format })));
}

export const recordTargets: Targets = {
  "JSON lines": await load({ format: DataFormat.JSON_LINES }),
  CSV: await load({ format: DataFormat.CSV }),
  "separated values": await load(separatedForm),
  "mainframe records": await load({ format: DataFormat.MAINFRAME, ...binary, framing: "blocked" }),
  "open-systems records": await load({
    format: DataFormat.OPEN_SYSTEMS,
    ...binary,
    framing: "i4length",
    countBytes: 2,
  }),
  "Adabas's compressed records": {
    samples: [worded(x("00000007 03C1C2 02 03123F 024D"))],
    read: (input) =>
      compressed(definitionOf("1,AA,4,A\n1,AB,2,P,MU"), input, {
        format: DataFormat.ADABAS_COMPRESSED,
        framing: "rdw",
        codePage: 37,
        littleEndian: false,
        withIsn: true,
      }),
  },
  "compressed file": {
    ...(await load({ format: DataFormat.COMPRESSED })),
    read: (input) => decompressed(resealed(input)),
  },
  "ADACDC extract": extract("adacdc", cdco(4, 1, data), cdco(8, 2, data)),
  "ADASEL extract": selected("adasel"),
  "ADASEL LOGINFO extract": selected("adasel-loginfo"),
  "ADASEL EXTENDED extract": selected("adasel-extended"),
  unload: extract("unload-isn", worded(x(`00000001 ${data}`)), worded(x(`00000002 ${data}`))),
};
