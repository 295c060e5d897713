package org.satmpc.fmi;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.satmpc.error.InvalidProblemException;
import org.satmpc.files.Numbers;
import org.w3c.dom.Element;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads a unit's XML. The parser takes no document type, so it loads nothing external. */
final class Xml {
  private Xml() {}

  static Element parse(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      return builder.parse(in).getDocumentElement();
    } catch (SAXException | ParserConfigurationException wrong) {
      throw new InvalidProblemException(
          "its modelDescription.xml is refused: " + wrong.getMessage());
    }
  }

  static Stream<Element> children(Element parent) {
    return Stream.iterate(
            parent.getFirstChild(), Objects::nonNull, org.w3c.dom.Node::getNextSibling)
        .filter(Element.class::isInstance)
        .map(Element.class::cast);
  }

  static Stream<Element> children(Element parent, String tag) {
    return children(parent).filter(child -> child.getTagName().equals(tag));
  }

  static double number(Element element, String attribute, double ifAbsent) {
    return Numbers.parse(element.getAttribute(attribute).strip()).orElse(ifAbsent);
  }
}
