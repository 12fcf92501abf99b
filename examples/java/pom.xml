<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>example</groupId>
  <artifactId>ant-experiment</artifactId>
  <version>1</version>

  <properties>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <maven.compiler.release>17</maven.compiler.release>
    <main>AntExperiment</main>
    <runs>30</runs>
  </properties>

  <dependencies>
    <dependency>
      <groupId>myrmex</groupId>
      <artifactId>myrmex</artifactId>
      <version>0.1.0</version>
    </dependency>
  </dependencies>

  <build>
    <sourceDirectory>${project.basedir}</sourceDirectory>
    <resources>
      <resource>
        <directory>${project.basedir}</directory>
        <includes>
          <include>*.lp</include>
        </includes>
      </resource>
    </resources>
    <!-- `mvn -q compile exec:exec` runs the experiment, and -Druns=3 makes that quicker. -Dmain=Ferry runs another. -->
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.13.0</version>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <version>3.5.0</version>
        <configuration>
          <executable>${java.home}/bin/java</executable>
          <arguments>
            <argument>--enable-native-access=ALL-UNNAMED</argument>
            <argument>--class-path</argument>
            <classpath/>
            <argument>${main}</argument>
            <argument>${runs}</argument>
          </arguments>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
