ALTER TABLE "inverta"."subscriptions" ADD COLUMN "partitioned" jsonb;
