<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.satmpc</groupId>
    <artifactId>satmpc-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>mpc-core</artifactId>
  <description>The controller, its plugin interfaces and its QP solvers.</description>

  <dependencies>
    <dependency>
      <groupId>org.satmpc</groupId>
      <artifactId>prs-tightening</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.ojalgo</groupId>
      <artifactId>ojalgo</artifactId>
      <version>57.1.0</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <version>${slf4j.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
