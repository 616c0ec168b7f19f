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
    <instantiation note="the clues; a star is an empty cell">
      <list> cell[][] </list>
      <values>
        * 6 5   * * 7   * 4 *
        7 * 4   1 * *   * * *
        * 9 2   * * 6   * * *

        * * *   2 * *   * 9 *
        6 * 9   5 * 4   8 * 2
        * 1 *   * * 9   * * *

        * * *   4 * *   9 6 *
        * * *   * * 5   7 * 8
        * 5 *   6 * *   4 2 *
      </values>
    </instantiation>
  </constraints>
</instance>
