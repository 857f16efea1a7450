CREATE TABLE "inverta"."checkpoints" (
	"database" integer NOT NULL,
	"history" uuid NOT NULL,
	"position" bigint NOT NULL,
	"time_micros" bigint NOT NULL,
	"name" text NOT NULL,
	"detail" text NOT NULL,
	"file" integer NOT NULL,
	"user_id" text NOT NULL,
	CONSTRAINT "checkpoints_database_history_position_pk" PRIMARY KEY("database","history","position")
);
--> statement-breakpoint
CREATE TABLE "inverta"."dropped_log" (
	"database" integer NOT NULL,
	"history" uuid NOT NULL,
	"position" bigint NOT NULL,
	"time" timestamp with time zone NOT NULL,
	"swept_position" bigint DEFAULT 0 NOT NULL,
	CONSTRAINT "dropped_log_database_history_pk" PRIMARY KEY("database","history")
);
--> statement-breakpoint
CREATE TABLE "inverta"."retention_policies" (
	"database" integer PRIMARY KEY NOT NULL,
	"keep_seconds" bigint,
	"keep_bytes" bigint,
	"cap_seconds" bigint,
	"cap_bytes" bigint
);
--> statement-breakpoint
CREATE TABLE "inverta"."targets" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"database" integer NOT NULL,
	"files" integer[] NOT NULL,
	"url" text NOT NULL,
	"schema" text NOT NULL,
	"flatten" jsonb NOT NULL,
	"value_bytes_max" integer NOT NULL,
	"paused" boolean DEFAULT false NOT NULL,
	"reloads" integer DEFAULT 0 NOT NULL,
	"position" bigint,
	"file_status" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "targets_name_unique" UNIQUE("name")
);
--> statement-breakpoint
ALTER TABLE "inverta"."segments" ADD COLUMN "chunk_bytes" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."checkpoints" ADD CONSTRAINT "checkpoints_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."dropped_log" ADD CONSTRAINT "dropped_log_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."retention_policies" ADD CONSTRAINT "retention_policies_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "inverta"."targets" ADD CONSTRAINT "targets_database_databases_number_fk" FOREIGN KEY ("database") REFERENCES "inverta"."databases"("number") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "checkpoints_by_name" ON "inverta"."checkpoints" USING btree ("database","history","name","position");--> statement-breakpoint
CREATE INDEX "large_objects_released" ON "inverta"."large_objects" USING btree ("database","released_position") WHERE released_position is not null;