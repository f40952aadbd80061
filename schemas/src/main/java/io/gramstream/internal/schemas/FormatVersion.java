package io.gramstream.internal.schemas;

import io.gramstream.schemas.RecordFormatException;

/**
 * The version of published records in JSON, and of saved paths. It rises only for a change that an
 * older reader would misread, and a record or file that states none has version 1.
 */
public final class FormatVersion {
  /** The name of the field, column or entry that states it. */
  public static final String KEY = "format_version";

  private FormatVersion() {}

  /**
   * Checks that a stated version is 1.
   *
   * @throws RecordFormatException if it is another
   */
  public static void require(String stated) {
    if (!stated.equals("1")) {
      throw new RecordFormatException(
          stated.matches("[1-9][0-9]{0,8}")
              ? "it has format version "
                  + stated
                  + ", and this gramstream reads version 1; upgrade it"
              : "its " + KEY + " is not a whole number from 1");
    }
  }
}
