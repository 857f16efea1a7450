      * Moves the staff member S0000042 of the demo file to another
      * city, by calls with the classic control block.
      *
      *   inverta link build --out inverta-link
      *   cobc -x -fstatic-call -I inverta-link transfer.cob \
      *     -L inverta-link -ladalnkx
      *   export LD_LIBRARY_PATH=inverta-link
      *   INVERTA_TARGETS=127.0.0.1:17404 ./transfer
       IDENTIFICATION DIVISION.
       PROGRAM-ID. TRANSFER.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY ACB.
       01  FORMAT-BUFFER           PIC X(20).
       01  RECORD-BUFFER.
           05  FAMILY-NAME         PIC X(20).
           05  CITY                PIC X(20).
           05  BIRTH-DAY           PIC S9(7) COMP-3.
       01  SEARCH-BUFFER           PIC X(3) VALUE "AA.".
       01  VALUE-BUFFER            PIC X(8) VALUE "S0000042".
       01  ISN-BUFFER              PIC 9(9) COMP-5.
       01  SHOWN                   PIC Z(8)9.

       PROCEDURE DIVISION.
           MOVE 901 TO ACB-FILE
           MOVE LENGTH OF FORMAT-BUFFER TO ACB-FORMAT-LENGTH
           MOVE LENGTH OF RECORD-BUFFER TO ACB-RECORD-LENGTH
           MOVE LENGTH OF SEARCH-BUFFER TO ACB-SEARCH-LENGTH
           MOVE LENGTH OF VALUE-BUFFER TO ACB-VALUE-LENGTH
           MOVE LENGTH OF ISN-BUFFER TO ACB-ISN-LENGTH

           MOVE "S1" TO ACB-COMMAND
           MOVE "." TO FORMAT-BUFFER
           MOVE 1 TO ACB-RESPONSE
           CALL 'ADABAS' USING ACB FORMAT-BUFFER RECORD-BUFFER
               SEARCH-BUFFER VALUE-BUFFER ISN-BUFFER
           PERFORM CHECK-RESPONSE
           IF ACB-ISN-QUANTITY = 0
               DISPLAY "There is no " VALUE-BUFFER
               STOP RUN RETURNING 1
           END-IF

           MOVE "L4" TO ACB-COMMAND
           MOVE ISN-BUFFER TO ACB-ISN
           MOVE "AE,AJ,AH." TO FORMAT-BUFFER
           CALL 'ADABAS' USING ACB FORMAT-BUFFER RECORD-BUFFER
           PERFORM CHECK-RESPONSE
           MOVE BIRTH-DAY TO SHOWN
           DISPLAY FUNCTION TRIM(FAMILY-NAME) ", born on day "
               FUNCTION TRIM(SHOWN) ", lives in " FUNCTION TRIM(CITY)

           MOVE "A1" TO ACB-COMMAND
           MOVE "COBOLTON" TO CITY
           CALL 'ADABAS' USING ACB FORMAT-BUFFER RECORD-BUFFER
           PERFORM CHECK-RESPONSE

           MOVE "ET" TO ACB-COMMAND
           CALL 'ADABAS' USING ACB
           PERFORM CHECK-RESPONSE
           DISPLAY "Moved to " FUNCTION TRIM(CITY)
           STOP RUN RETURNING 0.

       CHECK-RESPONSE.
           IF ACB-RESPONSE NOT = 0
               MOVE ACB-RESPONSE TO SHOWN
               DISPLAY ACB-COMMAND ": response " FUNCTION TRIM(SHOWN)
               STOP RUN RETURNING 1
           END-IF
      *    The next call's database.
           MOVE 1 TO ACB-RESPONSE.
