package io.gramstream.internal.cli.send;

import io.gramstream.internal.streams.admin.ClusterAdmin;

/** A topic cannot be written or read. The message is ready to print. */
public final class TopicIoException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public TopicIoException(String message) {
    super(message);
  }

  TopicIoException(String message, Throwable cause) {
    super(message + ": " + ClusterAdmin.rootMessage(cause), cause);
  }
}
