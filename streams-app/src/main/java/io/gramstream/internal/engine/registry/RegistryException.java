package io.gramstream.internal.engine.registry;

/** A registry gave no usable response, or refused a schema. The message holds no secret. */
public final class RegistryException extends RuntimeException {
  private static final long serialVersionUID = 1;

  RegistryException(String message) {
    super(message);
  }
}
