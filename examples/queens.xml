<instance>
  <presentation name="queens" format="XCSP 2.1">
    Eight queens, one to a column, of which no two share a row or a diagonal. There are 92 solutions.
  </presentation>
  <domains nbDomains="1">
    <domain name="Row" nbValues="8">1..8</domain>
  </domains>
  <variables nbVariables="8">
    <variable name="a" domain="Row"/>
    <variable name="b" domain="Row"/>
    <variable name="c" domain="Row"/>
    <variable name="d" domain="Row"/>
    <variable name="e" domain="Row"/>
    <variable name="f" domain="Row"/>
    <variable name="g" domain="Row"/>
    <variable name="h" domain="Row"/>
  </variables>
  <predicates nbPredicates="1">
    <predicate name="OffDiagonal">
      <parameters>int x int y int columns</parameters>
      <expression><functional>ne(abs(sub(x,y)),columns)</functional></expression>
    </predicate>
  </predicates>
  <constraints nbConstraints="29">
    <constraint name="rows" arity="8" scope="a b c d e f g h" reference="global:allDifferent"/>
    <constraint name="ab" arity="2" scope="a b" reference="OffDiagonal"><parameters>a b 1</parameters></constraint>
    <constraint name="ac" arity="2" scope="a c" reference="OffDiagonal"><parameters>a c 2</parameters></constraint>
    <constraint name="ad" arity="2" scope="a d" reference="OffDiagonal"><parameters>a d 3</parameters></constraint>
    <constraint name="ae" arity="2" scope="a e" reference="OffDiagonal"><parameters>a e 4</parameters></constraint>
    <constraint name="af" arity="2" scope="a f" reference="OffDiagonal"><parameters>a f 5</parameters></constraint>
    <constraint name="ag" arity="2" scope="a g" reference="OffDiagonal"><parameters>a g 6</parameters></constraint>
    <constraint name="ah" arity="2" scope="a h" reference="OffDiagonal"><parameters>a h 7</parameters></constraint>
    <constraint name="bc" arity="2" scope="b c" reference="OffDiagonal"><parameters>b c 1</parameters></constraint>
    <constraint name="bd" arity="2" scope="b d" reference="OffDiagonal"><parameters>b d 2</parameters></constraint>
    <constraint name="be" arity="2" scope="b e" reference="OffDiagonal"><parameters>b e 3</parameters></constraint>
    <constraint name="bf" arity="2" scope="b f" reference="OffDiagonal"><parameters>b f 4</parameters></constraint>
    <constraint name="bg" arity="2" scope="b g" reference="OffDiagonal"><parameters>b g 5</parameters></constraint>
    <constraint name="bh" arity="2" scope="b h" reference="OffDiagonal"><parameters>b h 6</parameters></constraint>
    <constraint name="cd" arity="2" scope="c d" reference="OffDiagonal"><parameters>c d 1</parameters></constraint>
    <constraint name="ce" arity="2" scope="c e" reference="OffDiagonal"><parameters>c e 2</parameters></constraint>
    <constraint name="cf" arity="2" scope="c f" reference="OffDiagonal"><parameters>c f 3</parameters></constraint>
    <constraint name="cg" arity="2" scope="c g" reference="OffDiagonal"><parameters>c g 4</parameters></constraint>
    <constraint name="ch" arity="2" scope="c h" reference="OffDiagonal"><parameters>c h 5</parameters></constraint>
    <constraint name="de" arity="2" scope="d e" reference="OffDiagonal"><parameters>d e 1</parameters></constraint>
    <constraint name="df" arity="2" scope="d f" reference="OffDiagonal"><parameters>d f 2</parameters></constraint>
    <constraint name="dg" arity="2" scope="d g" reference="OffDiagonal"><parameters>d g 3</parameters></constraint>
    <constraint name="dh" arity="2" scope="d h" reference="OffDiagonal"><parameters>d h 4</parameters></constraint>
    <constraint name="ef" arity="2" scope="e f" reference="OffDiagonal"><parameters>e f 1</parameters></constraint>
    <constraint name="eg" arity="2" scope="e g" reference="OffDiagonal"><parameters>e g 2</parameters></constraint>
    <constraint name="eh" arity="2" scope="e h" reference="OffDiagonal"><parameters>e h 3</parameters></constraint>
    <constraint name="fg" arity="2" scope="f g" reference="OffDiagonal"><parameters>f g 1</parameters></constraint>
    <constraint name="fh" arity="2" scope="f h" reference="OffDiagonal"><parameters>f h 2</parameters></constraint>
    <constraint name="gh" arity="2" scope="g h" reference="OffDiagonal"><parameters>g h 1</parameters></constraint>
  </constraints>
</instance>
