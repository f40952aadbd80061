package io.gramstream.internal.engine.registry;

import java.io.IOException;

/** The registry, or its token endpoint, has refused the credentials. */
final class AccessRefusedException extends IOException {
  private static final long serialVersionUID = 1;

  AccessRefusedException(String message) {
    super(message);
  }
}
