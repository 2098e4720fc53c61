using Akka.Actor;
using Fabric.Dataplane.Hosting;
using Fabric.Dataplane.Table;
using Fabric.Node.Actors;
using Fabric.Node.Backplane;
using Fabric.Node.Telemetry;
using Fabric.Protocols;
using Fabric.Protocols.Forwarding;
using Fabric.Protocols.Interfaces;

namespace Fabric.Node.LineCards;

internal sealed record KeepEpoch(long Epoch);

/// <summary>All that is in the forwarder now is stale until it is ordered again.</summary>
internal sealed record MarkStale;

/// <summary>The dataplane actor no longer knows what is stale, so all orders must be given again.</summary>
internal sealed record DataplaneRestarted;

/// <summary>The one actor that programs a card's forwarder and devices. The table itself is all the state that it needs.</summary>
internal sealed class DataplaneActor(CardContext card, IPlatform platform) : CardActor(card)
{
    private readonly EntryProgrammer entries = new(platform.Forwarder);
    private readonly DeviceProgrammer devices = new(platform, reason => card.Log.PlatformRefused(card.Id, reason));

    protected override void PostRestart(Exception reason) => Context.Parent.Tell(new DataplaneRestarted());

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Parcel orders:
                using (Signals.Effect("forwarder.program", orders.Cause)?.SetTag("changes", orders.Changes.Length))
                {
                    devices.Obey([.. orders.Changes.Where(change => change.Item is not ForwardingOrder)]);
                    if (entries.Obey(orders.Changes) is > 0 and var refused) Card.Log.TableFull(Card.Id, refused);
                }

                break;
            case SetUpDevices setup:
                devices.SetUp(setup);
                break;
            case KeepEpoch epoch:
                platform.Forwarder.Epoch = epoch.Epoch;
                break;
            case MarkStale:
                entries.MarkStale();
                devices.MarkStale();
                break;
            case Sweep:
                entries.Sweep();
                devices.Sweep();
                break;
            case Measure measure:
                var readings = Enum.GetValues<ForwarderDrop>().Select(DropsFor).Concat(measure.Parts.HasFlag(StateParts.Forwarder) ? entries.Read() : []);
                if (measure.Parts.HasFlag(StateParts.MacAddresses)) readings = readings.Concat(devices.Vlans.ReadMacs());
                foreach (var parcel in Parcel.Split(readings)) Sender.Tell(new Measured(parcel, IsLast: false));
                Sender.Tell(new Measured(new([]), IsLast: true));
                break;
        }
    }

    private Reading DropsFor(ForwarderDrop reason) => new CounterReading(Card.Id.Slot, InterfaceName.None, Protocol.None, reason switch
    {
        ForwarderDrop.NoEntry => Counter.NoEntry,
        ForwarderDrop.TtlExpired => Counter.TtlExpired,
        ForwarderDrop.TooBig => Counter.TooBig,
        ForwarderDrop.PortFailed => Counter.SendFailed,
        ForwarderDrop.PuntLimited => Counter.PuntLimited,
        ForwarderDrop.NotInVlan => Counter.NotInVlan,
        _ => Counter.Malformed,
    }, platform.Forwarder.Dropped(reason));
}
