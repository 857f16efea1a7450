      * A buffer description. Its buffer follows as the next item:
      *     COPY ABD REPLACING ==:B:== BY ==FORMAT==.
      *         05  FORMAT-BUFFER PIC X(80).
       01  :B:-ABD.
           05  FILLER                PIC 9(4) COMP-5 VALUE 48.
           05  FILLER                PIC XX VALUE "G2".
           05  :B:-TYPE              PIC X.
           05  FILLER                PIC X VALUE LOW-VALUE.
           05  FILLER                PIC X VALUE SPACE.
           05  FILLER                PIC X(9) VALUE LOW-VALUES.
           05  :B:-SIZE              PIC 9(18) COMP-5 VALUE 0.
           05  :B:-SENT              PIC 9(18) COMP-5 VALUE 0.
           05  :B:-RECEIVED          PIC 9(18) COMP-5 VALUE 0.
           05  FILLER                PIC X(8) VALUE LOW-VALUES.
