ALTER TABLE "inverta"."fdt_versions" ADD COLUMN "ddm" text DEFAULT '' NOT NULL;--> statement-breakpoint
ALTER TABLE "inverta"."files" ADD COLUMN "parameters" jsonb DEFAULT '{}'::jsonb NOT NULL;