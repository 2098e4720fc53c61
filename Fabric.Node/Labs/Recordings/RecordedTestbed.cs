using Fabric.Node.Chassis;
using Fabric.Node.Labs.Testbeds;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Labs.Recordings;

/// <summary>A testbed that stops now and then, while time passes, to have a sample taken.</summary>
internal sealed class RecordedTestbed(ITestbed inner, Action sample) : ITestbed
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    /// <summary>After so many samples they come further and further apart, so that a day's lab takes a few thousand.</summary>
    private const int Close = 1200;

    private readonly HashSet<(string Device, CardId Card)> frozen = [];
    private TimeSpan next = Interval;

    public Network Network => inner.Network;

    public TimeSpan Now => inner.Now;

    public TimeSpan InFlight => inner.InFlight;

    public IChassis ChassisOf(string device) => new Watched(inner.ChassisOf(device), device, frozen);

    public void Partition(string device, IReadOnlySet<CardId> side) => inner.Partition(device, side);

    public long? JournalBytes(string device) => inner.JournalBytes(device);

    public string LogsOf(string device) => inner.LogsOf(device);

    /// <summary>Whether a device would answer at once. To wait for one would let time pass that the lab did not ask for.</summary>
    public bool Answers(string device) =>
        inner.ChassisOf(device).Status().Any(card => card.State is CardState.Active && !frozen.Contains((device, card.Card)));

    public void Wait(TimeSpan time)
    {
        var end = Now + time;
        while (time > TimeSpan.Zero && next <= end)
        {
            // What is due at this very moment runs first, as it would have without the stop.
            inner.Wait(TimeSpan.FromTicks(Math.Clamp((next - Now).Ticks, 1, Math.Max(1, (end - Now).Ticks))));
            sample();
            next = Now + TimeSpan.FromTicks(Math.Max(Interval.Ticks, Now.Ticks / Close));
        }

        inner.Wait(end > Now ? end - Now : TimeSpan.Zero);
    }

    /// <summary>The testbed that it wraps has its own owner.</summary>
    public void Dispose()
    {
    }

    private sealed class Watched(IChassis chassis, string device, HashSet<(string Device, CardId Card)> frozen) : IChassis
    {
        public IReadOnlyList<CardStatus> Status() => chassis.Status();

        public ShellReply Execute(ShellRequest request) => chassis.Execute(request);

        public void Start(CardId card) => chassis.Start(card);

        public void Kill(CardId card)
        {
            chassis.Kill(card);
            frozen.ExceptWith(NodeOf(card));
        }

        public void Freeze(CardId card)
        {
            chassis.Freeze(card);
            frozen.UnionWith(NodeOf(card));
        }

        public void Thaw(CardId card)
        {
            chassis.Thaw(card);
            frozen.ExceptWith(NodeOf(card));
        }

        public void Dispose() => chassis.Dispose();

        /// <summary>With one MPU, all cards are one node.</summary>
        private IEnumerable<(string, CardId)> NodeOf(CardId card) =>
            Status().Count(each => each.Card.Role is CardRole.Mpu) > 1 ? [(device, card)] : Status().Select(each => (device, each.Card));
    }
}
