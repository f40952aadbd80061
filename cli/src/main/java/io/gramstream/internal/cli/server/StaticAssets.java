package io.gramstream.internal.cli.server;

import static io.gramstream.internal.solver.text.Spelling.quote;

import io.javalin.http.Context;
import io.javalin.http.NotFoundResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the dashboard and the OpenAPI file from the class path. */
final class StaticAssets {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/dist";
  private static final Pattern NAME = Pattern.compile("(?:/[\\w-][\\w.-]{0,80}){1,4}\\.(\\w+)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html; charset=utf-8",
          "js", "text/javascript; charset=utf-8",
          "css", "text/css; charset=utf-8",
          "svg", "image/svg+xml",
          "yaml", "application/yaml");

  private StaticAssets() {}

  static void serve(Context http) throws IOException {
    String path = http.path().equals("/") ? "/index.html" : http.path();
    Matcher name = NAME.matcher(path);
    String type = name.matches() ? TYPES.get(name.group(1)) : null;
    try (InputStream file =
        type == null ? null : StaticAssets.class.getResourceAsStream(resourceName(path))) {
      if (type == null || file == null) {
        throw new NotFoundResponse(
            "there is nothing to GET at " + quote(path) + "; see /openapi.yaml");
      }
      http.contentType(type).result(file.readAllBytes());
    }
  }

  private static String resourceName(String path) {
    if (path.equals("/openapi.yaml")) {
      return path;
    }
    return path.startsWith("/uplot/")
        ? UPLOT + path.substring("/uplot".length())
        : "/dashboard" + path;
  }
}
