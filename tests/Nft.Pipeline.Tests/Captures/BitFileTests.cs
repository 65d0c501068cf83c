using Nft.Pipeline.Captures;
using Nft.Pipeline.Tests.Files;

namespace Nft.Pipeline.Tests.Captures;

public sealed class BitFileTests : ScratchFiles
{
    [Theory]
    [InlineData("#N/A,0,1,1\n0,0,1,0\n", "line 1", "not a bit")]
    [InlineData("0\n#DIV/0!\n", "line 2", "not a bit")]
    [InlineData("1,,1,1\n0,0,1,0\n", "line 1", "empty")]
    [InlineData("1;0\n;1\n", "line 2", "empty")]
    [InlineData("1\t\t1\n", "line 1", "empty")]
    [InlineData("1,0,,\n0,0,1,0\n", "line 1", "empty")]
    [InlineData("1,0,1,1\n1,0,1,\n0,0,1,0\n", "line 2", "empty")]
    public void ALostBitNamesItsLine(string text, string line, string cause) => AssertRefused(() => BitFile.Read(Save("a.csv", text)), line, cause);

    [Theory]
    [InlineData("# bits\n1, 0, 1,\n,,\n1, 0, 0,\n")]
    [InlineData("\"1\",\"0\",\"1\",\"1\"\n0,0,,\n")]
    [InlineData("10  11\n\t00\n")]
    public void SeparatorsThatLoseNothingAreAllowed(string text) => Assert.Equal([1, 0, 1, 1, 0, 0], BitFile.Read(Save("a.csv", text)));

    [Fact]
    public void BytesThatAreSingleBitsAreWarnedOf()
    {
        Assert.Contains("8 bits", BitFile.Warning(Save("a.bin", [1, 0, 1, 1, 0, 0, 1, 0])), StringComparison.Ordinal);
        Assert.Contains("text", BitFile.Warning(Save("a.bin", "10110010\n")), StringComparison.Ordinal);
        Assert.Null(BitFile.Warning(Save("a.bin", "any bytes")));
    }
}
