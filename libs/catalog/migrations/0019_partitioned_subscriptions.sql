/* 
    Unfortunately in current drizzle-kit version we can't automatically get name for primary key.
    We are working on making it available!

    Meanwhile you can:
        1. Check pk name in your database, by running
            SELECT constraint_name FROM information_schema.table_constraints
            WHERE table_schema = 'inverta'
                AND table_name = 'gateways'
                AND constraint_type = 'PRIMARY KEY';
        2. Uncomment code below and paste pk name manually
        
    Hope to release this update as soon as possible
*/

-- ALTER TABLE "gateways" DROP CONSTRAINT "<constraint_name>";--> statement-breakpoint
ALTER TABLE "inverta"."gateways" ADD PRIMARY KEY ("management_address");--> statement-breakpoint
ALTER TABLE "inverta"."subscriptions" ADD COLUMN "partitioned" jsonb;