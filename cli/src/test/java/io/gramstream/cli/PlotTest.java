package io.gramstream.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.io.StringReader;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

class PlotTest extends CommandLines {
  @BeforeEach
  void writeFiles() throws IOException {
    write("rows.csv", rows(1, 60, "<script>&amp;", "tab\tand\u001b", "long".repeat(60)));
  }

  private Document plot(String arguments) throws Exception {
    String svg = String.join("\n", succeed("plot " + arguments).out());
    assertThat(svg).doesNotContain("NaN", "Infinity");
    return DocumentBuilderFactory.newDefaultInstance()
        .newDocumentBuilder()
        .parse(new InputSource(new StringReader(svg)));
  }

  private static List<Element> all(Document picture, String tag) {
    NodeList nodes = picture.getElementsByTagName(tag);
    return IntStream.range(0, nodes.getLength()).mapToObj(i -> (Element) nodes.item(i)).toList();
  }

  private static List<String> texts(Document picture) {
    return all(picture, "text").stream().map(Element::getTextContent).toList();
  }

  private static double at(Element element, String attribute) {
    return Double.parseDouble(element.getAttribute(attribute));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"method=cd", "method=lars", "method=ols", "lambda=[0,1,0.1]", "lambda=[9,8]"})
  void everyKindOfPathStaysInThePicture(String key) throws Exception {
    succeed("fit @rows.csv --formula y~a+b+factor(c) --folds 3 --output @f.json --set " + key);
    for (String against : List.of("lambda", "l1-norm")) {
      Document picture = plot("@f.json --against " + against);
      Element root = picture.getDocumentElement();
      for (Element dot : all(picture, "circle")) {
        assertThat(at(dot, "cx")).isBetween(0.0, at(root, "width"));
        assertThat(at(dot, "cy")).isBetween(0.0, at(root, "height"));
      }
      assertThat(texts(picture)).anyMatch(text -> text.startsWith("cv_1se"));
    }
  }

  @Test
  void namesAreEscaped() throws Exception {
    succeed("fit @rows.csv --formula y~factor(c) --set alpha=0 --output @f.json");
    Document picture = plot("@f.json --title </title>\uD800");
    assertThat(all(picture, "script")).isEmpty();
    assertThat(texts(picture))
        .contains("c=<script>&amp;", "c=tab?and?", "</title>?")
        .anyMatch(text -> text.matches("c=long.{5,30}….{5,30}long"));
  }

  @Test
  void aCurveEndsWhereTheAxesSay() throws Exception {
    write("line.csv", "x,y\n1,3\n3,7\n");
    succeed("fit @line.csv --formula y~x --set method=lars --output @f.json");
    Document picture = plot("@f.json --against l1-norm --scale original");
    List<Element> twos =
        all(picture, "text").stream().filter(text -> text.getTextContent().equals("2")).toList();
    String[] corners = all(picture, "polyline").get(0).getAttribute("points").split("[ ,]", -1);
    assertThat(Double.valueOf(corners[2])).isEqualTo(at(twos.get(1), "x"));
    // A tick's text stands a third of its size below its line.
    assertThat(Double.valueOf(corners[3])).isCloseTo(at(twos.get(0), "y") - 4, within(0.3));
  }

  @Test
  void theLabelsOfFiveHundredFeaturesDoNotCollide() throws Exception {
    Random random = new Random(1);
    StringBuilder rows = new StringBuilder("y");
    IntStream.range(0, 500).forEach(j -> rows.append(",x").append(j));
    for (int i = 0; i < 10; i++) {
      rows.append(
          random
              .ints(501, 0, 99)
              .mapToObj(String::valueOf)
              .collect(Collectors.joining(",", "\n", "")));
    }
    write("wide.csv", rows.toString());
    succeed("fit @wide.csv --formula y~. --set alpha=0 --set nlambda=3 --output @f.json");
    Document picture = plot("@f.json");
    double[] heights =
        all(picture, "text").stream()
            .filter(text -> text.getTextContent().matches("x\\d+"))
            .mapToDouble(text -> at(text, "y"))
            .sorted()
            .toArray();
    assertThat(all(picture, "polyline")).hasSize(500);
    assertThat(texts(picture)).contains("480 more in grey");
    assertThat(heights).hasSize(20);
    for (int i = 1; i < heights.length; i++) {
      assertThat(heights[i] - heights[i - 1]).isGreaterThan(14);
    }
  }

  @Test
  void whatCannotBeDrawnIsRefused() {
    succeed("fit @rows.csv --formula y+z~a --output @f.json");
    assertRefused("plot @f.json", 2, "2 fits (model/y, model/z)");
    assertRefused("plot @f.json --target y --show cv", 2, "--folds");
    assertRefused("plot @f.json --target y --output @p.png", 2, "writes SVG");
    succeed("plot @f.json --target z --output @p.svg");
    assertThat(folder.resolve("p.svg")).content(UTF_8).contains("model/z by cd");
  }
}
