package io.gramstream.internal.cli.plot;

import io.gramstream.internal.cli.terminal.Terminal;
import java.util.Locale;

/** A builder of an SVG document. Styles are attributes, which every viewer and sanitiser keeps. */
final class Svg {
  static final String INK = "#24292f";
  static final String MUTED = "#57606a";
  static final String GRID = "#e9ecef";

  /** SVG's {@code text-anchor}. */
  enum Anchor {
    START,
    MIDDLE,
    END
  }

  private final StringBuilder body = new StringBuilder();

  /** The attributes of a line of this colour and width. */
  static String stroke(String colour, double width) {
    return "stroke=\"" + colour + "\" stroke-width=\"" + width + "\"";
  }

  /** An upper estimate of a text's width, since the viewer chooses the font. */
  static double width(String text, int size) {
    return size * text.codePoints().mapToDouble(Svg::ems).sum();
  }

  private static double ems(int c) {
    if (c >= 0x1100 || "MWmw@%".indexOf(c) >= 0) {
      return 1;
    }
    return Character.isUpperCase(c) || "=+<>&#~".indexOf(c) >= 0 ? 0.8 : 0.62;
  }

  /** Shortens a text to a width, in its middle, since names often differ at their ends. */
  static String ellipsize(String text, int size, double maxWidth) {
    if (width(text, size) <= maxWidth) {
      return text;
    }
    int[] points = text.codePoints().toArray();
    String shorter = "…";
    for (int kept = Math.min(points.length / 2, (int) maxWidth / size); kept > 0; kept--) {
      shorter = new String(points, 0, kept) + "…" + new String(points, points.length - kept, kept);
      if (width(shorter, size) <= maxWidth) {
        break;
      }
    }
    return shorter;
  }

  void line(double x1, double y1, double x2, double y2, String style) {
    body.append("<path d=\"M%s %sL%s %s\" %s/>\n".formatted(at(x1), at(y1), at(x2), at(y2), style));
  }

  /** A polyline, with its name as a tooltip. */
  void curve(double[] xs, double[] ys, String style, String name) {
    body.append("<polyline points=\"");
    for (int i = 0; i < xs.length; i++) {
      boolean flat = i > 0 && i < xs.length - 1 && ys[i - 1] == ys[i] && ys[i] == ys[i + 1];
      if (!flat) {
        body.append(i == 0 ? "" : " ").append(at(xs[i])).append(',').append(at(ys[i]));
      }
    }
    body.append("\" %s><title>%s</title></polyline>\n".formatted(style, escaped(name)));
  }

  void dot(double x, double y, double radius, String colour) {
    body.append(
        "<circle cx=\"%s\" cy=\"%s\" r=\"%s\" fill=\"%s\"/>\n"
            .formatted(at(x), at(y), radius, colour));
  }

  /** Text whose lower-case letters are centred on y. */
  void text(double x, double y, String text, int size, String colour, Anchor anchor) {
    String side = anchor.name().toLowerCase(Locale.ROOT);
    body.append(
        "<text x=\"%s\" y=\"%s\" font-size=\"%s\" fill=\"%s\" text-anchor=\"%s\">%s</text>\n"
            .formatted(at(x), at(y + 0.34 * size), size, colour, side, escaped(text)));
  }

  /** Text rotated to read upwards, centred on a point. */
  void verticalText(double x, double y, String text, int size) {
    body.append("<g transform=\"rotate(-90 %s %s)\">".formatted(at(x), at(y)));
    text(x, y, text, size, INK, Anchor.MIDDLE);
    body.append("</g>\n");
  }

  String document(int width, int height, String title) {
    return """
        <svg xmlns="http://www.w3.org/2000/svg" width="%1$s" height="%2$s" viewBox="0 0 %1$s %2$s" \
        role="img" font-family="Helvetica, Arial, sans-serif" fill="none" stroke-linejoin="round">
        <title>%3$s</title>
        <rect width="%1$s" height="%2$s" fill="#fff"/>
        %4$s</svg>
        """
        .formatted(width, height, escaped(title), body);
  }

  private static String at(double coordinate) {
    return Double.toString(Math.round(coordinate * 10) / 10.0);
  }

  /** Escapes markup, and replaces what XML or a single line cannot hold with a question mark. */
  private static String escaped(String text) {
    return Terminal.printable(text)
        .replaceAll("[\\p{Cs}\\uFFFE\\uFFFF]", "?")
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;");
  }
}
