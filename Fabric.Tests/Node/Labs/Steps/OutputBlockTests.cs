using Fabric.Node.Labs.Steps;

namespace Fabric.Tests.Node.Labs.Steps;

public class OutputBlockTests
{
    private const string Output = """
         Total 2 entries

         (10.0.0.1, 232.1.1.1)
             UpTime:   00:00:05
             Upstream interface: GE1/0/1
                 Neighbor:
             Downstream: GE1/0/2

         (10.0.0.2, 232.1.1.1)
             Upstream interface: GE1/0/3
        """;

    [Theory]
    [InlineData("TOTAL   2 entries", true)]
    [InlineData("Total 2", false)]
    [InlineData("2 entries", false)]
    [InlineData("Total ... entries", true)]
    [InlineData("Total 2 ... entries", true)]
    [InlineData("...entries", true)]
    [InlineData("Total ...2...2 entries", false)]
    [InlineData("Tot ... entries", false)]
    [InlineData("Total 2 en...entries", false)]
    [InlineData("Neighbor: ...", true)]
    [InlineData("(..., 232.1.1.1)", true)]
    [InlineData("Total 2 entries\n(10.0.0.1, 232.1.1.1)\n\n  UpTime: ...", true)]
    [InlineData("(10.0.0.1, 232.1.1.1)\nUpstream interface: GE1/0/1", false)]
    [InlineData("(10.0.0.1, 232.1.1.1)\n...\nUpstream interface: GE1/0/1", true)]
    [InlineData("(10.0.0.1, 232.1.1.1)\n...\nUpTime: ...\n...\nDownstream: GE1/0/2", true)]
    [InlineData("(10.0.0.1, 232.1.1.1)\n...\nUpstream interface: GE1/0/3", false)]
    [InlineData("(10.0.0.1, 232.1.1.1)\n...\n(10.0.0.2, 232.1.1.1)", true)]
    [InlineData("(..., 232.1.1.1)\n...\nUpstream interface: GE1/0/3", true)]
    [InlineData("(10.0.0.1, 232.1.1.1)\n...\nDownstream: GE1/0/2\n...\nUpTime: ...", false)]
    [InlineData("UpTime: ...\n...\nDownstream: GE1/0/2", false)]
    [InlineData("Upstream interface: GE1/0/3\n...", true)]
    [InlineData("Upstream interface: GE1/0/3\nDownstream: ...", false)]
    public void A_block_matches_whole_consecutive_lines_and_skips_only_deeper_ones(string block, bool matches) =>
        Assert.Equal(matches, OutputBlock.Of(block).IsIn(OutputLine.Split(Output.ReplaceLineEndings("\r\n"))));
}
