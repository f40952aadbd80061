package io.gramstream.internal.cli.input.source;

import java.util.regex.Pattern;

/** Recognises the column of a data frame's index that had no name. It is no feature. */
public final class PandasIndex {
  /** As pandas and Dask save it, and as pandas names it once it has been through CSV. */
  private static final Pattern NAME =
      Pattern.compile("__index_level_\\d+__|__null_dask_index__|Unnamed: 0(?:\\.\\d+)*");

  private PandasIndex() {}

  public static boolean is(String column) {
    return NAME.matcher(column).matches();
  }
}
