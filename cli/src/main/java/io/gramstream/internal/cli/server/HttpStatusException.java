package io.gramstream.internal.cli.server;

import io.javalin.http.HttpStatus;

/** Ends a request with an error status and a message. */
final class HttpStatusException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final HttpStatus status;

  HttpStatusException(HttpStatus status, String message) {
    super(message, null, false, false);
    this.status = status;
  }

  static HttpStatusException badRequest(String message) {
    return new HttpStatusException(HttpStatus.BAD_REQUEST, message);
  }

  static HttpStatusException notFound(String message) {
    return new HttpStatusException(HttpStatus.NOT_FOUND, message);
  }

  HttpStatus status() {
    return status;
  }
}
