package io.gramstream.internal.cli.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gramstream.internal.engine.config.Secret;
import io.gramstream.internal.engine.logging.LogRateLimiter;
import io.javalin.http.Context;
import io.javalin.http.ForbiddenResponse;
import io.javalin.http.HandlerType;
import io.javalin.http.UnauthorizedResponse;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Authenticates requests by token, blocks cross-site requests, and sets the security headers. */
final class AccessControl {
  private static final Logger LOG = LoggerFactory.getLogger(AccessControl.class);
  private static final Set<String> PROBES = Set.of("/health", "/ready");
  private static final Pattern LOOPBACK =
      Pattern.compile("(?i)(localhost|127(\\.\\d{1,3}){3}|\\[(::|(0:){7})1])(:\\d+)?");
  private static final Map<String, String> HEADERS =
      Map.of(
          "Content-Security-Policy",
          "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:;"
              + " connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
          "Cross-Origin-Resource-Policy",
          "same-origin",
          "Cross-Origin-Opener-Policy",
          "same-origin",
          "X-Content-Type-Options",
          "nosniff",
          "Referrer-Policy",
          "same-origin",
          "Cache-Control",
          "no-store");

  private final @Nullable Secret token;
  private final LogRateLimiter warnings = new LogRateLimiter();

  AccessControl(@Nullable Secret token) {
    this.token = token;
  }

  void check(Context http) {
    HEADERS.forEach(http::header);
    String host = header(http, "Host");
    // Prevents DNS rebinding: another site can point its name at this machine, but has no token.
    if (token == null && !LOOPBACK.matcher(host).matches()) {
      throw new ForbiddenResponse(
          "without a token, the Host must be localhost or a loopback address");
    }
    if (isCrossSite(http, host) && !isLinkToDashboard(http)) {
      throw new ForbiddenResponse("requests from the pages of other sites are refused");
    }
    if (token != null && !PROBES.contains(http.path()) && !hasToken(http, token)) {
      http.res().addHeader("WWW-Authenticate", "Basic realm=\"gramstream\", charset=\"UTF-8\"");
      http.res().addHeader("WWW-Authenticate", "Bearer realm=\"gramstream\"");
      throw new UnauthorizedResponse("give the token as a bearer credential, or as the password");
    }
  }

  /** Trusts {@code Sec-Fetch-Site} over {@code Origin}, since a proxy may have changed the Host. */
  private static boolean isCrossSite(Context http, String host) {
    String site = header(http, "Sec-Fetch-Site");
    if (!site.isEmpty()) {
      return !site.equals("same-origin") && !site.equals("none");
    }
    String origin = header(http, "Origin");
    return !origin.isEmpty()
        && !origin.equalsIgnoreCase("http://" + host)
        && !origin.equalsIgnoreCase("https://" + host);
  }

  private static boolean isLinkToDashboard(Context http) {
    return http.method().equals(HandlerType.GET)
        && http.path().equals("/")
        && header(http, "Sec-Fetch-Dest").equals("document");
  }

  private boolean hasToken(Context http, Secret secret) {
    try {
      return MessageDigest.isEqual(
          presentedToken(header(http, "Authorization")).getBytes(UTF_8),
          secret.read().getBytes(UTF_8));
    } catch (IOException e) {
      synchronized (warnings) {
        if (warnings.tryAcquire(System.currentTimeMillis())) {
          LOG.warn("HTTP requests are refused, for want of the token: {}", e.getMessage());
        }
      }
      return false;
    }
  }

  private static String presentedToken(String authorization) {
    String[] parts = authorization.split(" +", 2);
    if (parts.length == 2 && parts[0].equalsIgnoreCase("Bearer")) {
      return parts[1];
    }
    if (parts.length == 2 && parts[0].equalsIgnoreCase("Basic")) {
      try {
        String pair = new String(Base64.getDecoder().decode(parts[1]), UTF_8);
        return pair.substring(pair.indexOf(':') + 1);
      } catch (IllegalArgumentException e) {
        return "";
      }
    }
    return "";
  }

  private static String header(Context http, String name) {
    return Objects.requireNonNullElse(http.header(name), "");
  }
}
