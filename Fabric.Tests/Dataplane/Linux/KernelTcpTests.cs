using System.Text;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Linux.Tcp;
using Fabric.Tests.Support;

namespace Fabric.Tests.Dataplane.Linux;

public sealed class KernelTcpTests
{
    [NeedsFact(Needs.Namespaces)]
    public void An_IPv4_caller_needs_the_key_of_its_narrowest_listener() => Check("10.0.0.", 24);

    [NeedsFact(Needs.Namespaces)]
    public void An_IPv6_caller_needs_the_key_of_its_narrowest_listener() => Check("2001:db8::", 120);

    /// <summary>The subnet has 128 addresses. Hosts 4 to 7 have another key, and host 9 has none.</summary>
    private static void Check(string stem, int length)
    {
        using var space = new TestNamespace();
        space.Ip(["link set lo up", .. new[] { 1, 2, 3, 5, 8, 9, 200 }.Select(host => $"address add {stem}{host} dev lo")]);
        using var tcp = new KernelTcp(family => space.Run(() => KernelTcp.Open(family)));
        var (wide, narrow, one) = (Listen(0, length + 1, "wide"), Listen(4, length + 6, "narrow"), Listen(9, null, ""));
        ITcpSocket[] unfit = [Dial(3, ""), Dial(3, "narrow"), Dial(5, "wide"), Dial(9, "wide"), Dial(200, "wide")];
        var stranger = Dial(200, "");
        Await(() => stranger.Read(new byte[1]) == 0 && stranger.Failure is not null);

        Talks(2, "wide", wide);
        Talks(8, "wide", wide);
        Talks(5, "narrow", narrow);
        Talks(9, "", one);
        Assert.All(unfit, socket => Assert.Null(socket.Ends));
        foreach (var each in unfit.Concat<IDisposable>([narrow, one])) each.Dispose();
        Talks(5, "wide", wide);
        Talks(9, "wide", wide);

        Address Host(int host) => Address.Parse($"{stem}{host}");

        ITcpListener Listen(int host, int? bits, string key) =>
            tcp.Listen(new(Host(1), Host(host), 179, 255, Encoding.ASCII.GetBytes(key)) { Length = bits }, () => { });

        ITcpSocket Dial(int host, string key) => tcp.Connect(new(Host(host), Host(1), 179, 255, Encoding.ASCII.GetBytes(key)), () => { });

        void Talks(int host, string key, ITcpListener listener)
        {
            var (caller, answered) = (Dial(host, key), default(ITcpSocket));
            Await(() => (answered = listener.Accept()) is not null);
            Assert.Equal(Host(host), answered.Remote);
            Assert.Equal(1, answered.Write([7]));
            Await(() => caller.Read(new byte[1]) == 1);
        }
    }

    private static void Await(Func<bool> holds) => Assert.True(SpinWait.SpinUntil(holds, TimeSpan.FromSeconds(30)));
}
