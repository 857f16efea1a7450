CREATE TABLE "inverta"."chunks" (
	"object" text NOT NULL,
	"number" integer NOT NULL,
	"start" integer NOT NULL,
	"written" bigint GENERATED ALWAYS AS IDENTITY (sequence name "inverta"."chunks_written_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"bytes" "bytea" NOT NULL,
	CONSTRAINT "chunks_object_number_pk" PRIMARY KEY("object","number")
);
--> statement-breakpoint
CREATE TABLE "inverta"."large_objects" (
	"id" text PRIMARY KEY NOT NULL,
	"database" integer NOT NULL,
	"file" integer NOT NULL,
	"generation" bigint,
	"logged" boolean DEFAULT false NOT NULL,
	"released_position" bigint
);
--> statement-breakpoint
ALTER TABLE "inverta"."chunks" ADD CONSTRAINT "chunks_object_large_objects_id_fk" FOREIGN KEY ("object") REFERENCES "inverta"."large_objects"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."large_objects" ADD CONSTRAINT "large_objects_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "chunks_by_start" ON "inverta"."chunks" USING btree ("object","start");--> statement-breakpoint
CREATE INDEX "large_objects_of_file" ON "inverta"."large_objects" USING btree ("database","file");--> statement-breakpoint
CREATE INDEX "large_objects_not_logged" ON "inverta"."large_objects" USING btree ("database") WHERE not logged;--> statement-breakpoint
-- Uncompressed, so that reading a short segment does not unpack its whole chunk.
ALTER TABLE "inverta"."chunks" ALTER COLUMN "bytes" SET STORAGE EXTERNAL;
