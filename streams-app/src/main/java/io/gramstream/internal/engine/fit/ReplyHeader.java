package io.gramstream.internal.engine.fit;

import java.util.Locale;

/**
 * The headers that mark a record of the replies topic as something other than a path. The record's
 * value is then empty, and the header's value is text.
 */
public enum ReplyHeader {
  /** One group has no fit: its name, and the cause. */
  ERROR,
  /** The request does not suit the model: the cause. */
  REFUSED,
  /** For a request with no fit: the time of one group's oldest event, a space, and its key. */
  OLDEST,
  /** For a {@link VersionRequest}: one group's versions and pin afterwards, as JSON. */
  VERSIONS,
  /** A partition of the merge stage has answered in full: its number, a slash, and their count. */
  DONE;

  public String header() {
    return name().toLowerCase(Locale.ROOT);
  }
}
