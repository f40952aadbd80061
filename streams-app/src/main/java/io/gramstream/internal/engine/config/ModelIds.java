package io.gramstream.internal.engine.config;

/** The id of a generation: the model's name, then a tab and the generation unless that is 0. */
public final class ModelIds {
  /** No name has a control character. */
  private static final char SEPARATOR = '\t';

  private ModelIds() {}

  public static String of(String name, long generation) {
    return generation == 0 ? name : name + SEPARATOR + generation;
  }

  public static String name(String id) {
    int end = id.indexOf(SEPARATOR);
    return end < 0 ? id : id.substring(0, end);
  }

  public static long generation(String id) {
    int end = id.indexOf(SEPARATOR);
    return end < 0 ? 0 : Long.parseLong(id.substring(end + 1));
  }
}
