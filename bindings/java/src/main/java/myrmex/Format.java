package myrmex;

/** The formats in which a ground program can be written. */
public enum Format {
    /** The input language. */
    TEXT,
    /** The intermediate format that other grounders and solvers share. */
    ASPIF
}
