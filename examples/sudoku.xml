<!--
  A sudoku with one solution. Put in your own clues, or take some away and count the solutions.
-->
<instance format="XCSP3" type="CSP">
  <variables>
    <array id="cell" size="[9][9]"> 1..9 </array>
  </variables>
  <constraints>
    <allDifferent note="each row and each column">
      <matrix> cell[][] </matrix>
    </allDifferent>
    <group note="each box">
      <allDifferent> %... </allDifferent>
      <args> cell[0..2][0..2] </args>
      <args> cell[0..2][3..5] </args>
      <args> cell[0..2][6..8] </args>
      <args> cell[3..5][0..2] </args>
      <args> cell[3..5][3..5] </args>
      <args> cell[3..5][6..8] </args>
      <args> cell[6..8][0..2] </args>
      <args> cell[6..8][3..5] </args>
      <args> cell[6..8][6..8] </args>
    </group>
    <block note="the clues, row by row; a star is an empty cell">
      <extension> <list> cell[0][] </list> <supports> (*,6,5,*,*,7,*,4,*) </supports> </extension>
      <extension> <list> cell[1][] </list> <supports> (7,*,4,1,*,*,*,*,*) </supports> </extension>
      <extension> <list> cell[2][] </list> <supports> (*,9,2,*,*,6,*,*,*) </supports> </extension>
      <extension> <list> cell[3][] </list> <supports> (*,*,*,2,*,*,*,9,*) </supports> </extension>
      <extension> <list> cell[4][] </list> <supports> (6,*,9,5,*,4,8,*,2) </supports> </extension>
      <extension> <list> cell[5][] </list> <supports> (*,1,*,*,*,9,*,*,*) </supports> </extension>
      <extension> <list> cell[6][] </list> <supports> (*,*,*,4,*,*,9,6,*) </supports> </extension>
      <extension> <list> cell[7][] </list> <supports> (*,*,*,*,*,5,7,*,8) </supports> </extension>
      <extension> <list> cell[8][] </list> <supports> (*,5,*,6,*,*,4,2,*) </supports> </extension>
    </block>
  </constraints>
</instance>
