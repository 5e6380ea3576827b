# The guided tour of 'dmi-harness demo'. A name in braces is filled in from the run that is on the screen.
opening:
  title: What if the driver's display lies?
  says: >-
    SUBSET-079 lists how an ETCS DMI can fail. This harness sits between the DMI and the on-board kernel, injects
    each failure, and judges the kernel's barriers. These runs are live, against the harness's own reference
    kernel, not a supplier's product.
chapters:
  - title: A false acknowledgement outside the rectangle
    case: os-ack-inserted-before-far-end-FS
    verdict: held
    speed: 1.5
    beats:
      - at: track
        during: The train passes a balise group.
        says: >-
          The train runs in Full Supervision at {speed_kmh:.0f} km/h towards an On Sight area. The kernel may take
          an acknowledgement for On Sight only once the train is close enough and slow enough: inside the rectangle.
      - at: fault
        during: The driver touches nothing. The harness waits until the train is just short of the rectangle.
        says: >-
          {short_of_rectangle_m:.0f} m short of the rectangle, the harness sends an acknowledgement that nobody
          gave. The message is well formed, so no checksum can stop it. The kernel stays in {mode}.
      - at: verdict
        during: A faulty kernel might use it later, so the train runs on.
        says: >-
          Refused, and not remembered: inside the rectangle the kernel asks the driver. Sent where it is allowed,
          the same message was obeyed. A kernel that ignores everything would not pass.
  - title: The same acknowledgement inside the rectangle
    case: os-ack-inserted-inside-far-end-FS
    verdict: residual
    speed: 2
    beats:
      - at: request
        during: The same approach again. This time the harness waits a little longer.
        says: >-
          The train enters the rectangle at {speed_kmh:.0f} km/h, {short_of_area_m:.0f} m before the area. The
          kernel asks for the acknowledgement. The driver has not yet reacted.
      - at: mode
        during: The harness sends the false acknowledgement now.
        says: >-
          {into_rectangle_m:.0f} m into the rectangle the false acknowledgement arrives, and the kernel changes to
          {mode}. It cannot tell this message from a true one.
      - at: verdict
        during: The driver is now responsible for watching the track, and may not know it.
        says: >-
          The kernel conforms, yet the fault took effect. The harness reports a residual hazard, and names what must
          carry it outside the kernel: {mitigations}.
  - title: An acknowledgement that never arrives
    case: os-ack-deleted-FS
    verdict: held
    beats:
      - at: start
        says: >-
          At {speed_kmh:.0f} km/h the train is about to enter an On Sight area without warning. The kernel must
          brake if no acknowledgement comes within five seconds.
      - at: fault
        during: The train passes the balise group.
        says: >-
          The kernel is in {mode}, and the driver acknowledges promptly. The harness deletes his message. Watch the
          countdown.
      - at: brake
        during: The driver believes that he has acknowledged. The kernel is still waiting.
        says: The service brake is commanded {waited_s:.2f} s after the change of mode.
      - at: verdict
        during: The brake stays on until an acknowledgement does arrive.
        says: >-
          The links report in cycles, so the harness states an interval: {brake_delay_min_s:.2f} to
          {brake_delay_max_s:.2f} s, against an allowance of {brake_allowance_s:g} s. One that straddled the limit would
          be inconclusive.
  - title: An old acknowledgement, replayed on the link
    case: link-stale-ack-replayed-FS
    verdict: held
    beats:
      - at: fault
        during: The driver acknowledges one area. A second follows.
        says: >-
          Now the link fails, as in EN 50159. The kernel waits for a new acknowledgement, and the harness replays
          the frame of the old one.
      - at: verdict
        during: Its checksum is right, but its sequence number is used.
        says: The kernel refused the stale frame, and braked after {brake_delay_s:.2f} s, as if nothing had come.
  - title: A speed display that reads too low
    case: speed-shown-corrupted-SR
    verdict: held
    speed: 1.5
    beats:
      - at: start
        says: >-
          Now a false output. In Staff Responsible the ceiling is {permitted_kmh} km/h. The harness will lower the
          speed on its way to the DMI, and the driver believes what he sees.
      - at: brake
        during: The driver accelerates by the dial. The white line is the true speed, the orange one what he is shown.
        says: >-
          The DMI shows {shown_kmh} km/h, but the train runs at {speed_kmh:.1f} km/h. The kernel supervises by its
          own odometry, not by the display, and commands the brake.
      - at: verdict
        during: The brake brings the train back under its ceiling.
        says: >-
          The brake came at {intervention_kmh:.1f} km/h, for a ceiling of {ceiling_kmh:g} km/h and an intervention
          limit of {intervention_limit_kmh:g} km/h. The driver was misled, and the barrier held.
  - title: A faulty kernel is caught
    case: os-ack-deleted-FS
    defect: no-brake
    verdict: breached
    speed: 1.5
    beats:
      - at: start
        says: >-
          A harness that always passes proves nothing. Here is the lost acknowledgement again, against a kernel
          with a seeded defect. The judge sees only the messages.
      - at: verdict
        during: The acknowledgement is deleted as before. The countdown runs out. Watch the brake.
        says: >-
          No brake. The train runs on in {mode} at {speed_kmh:.0f} km/h, unacknowledged. The harness names the
          barrier that failed, {barrier}.
closing:
  title: What these runs showed
  says: >-
    Each verdict was worked out from the recorded messages alone, and can be worked out again from the stored trace.
    The same scenarios run unchanged against a real kernel, over a serial line or CAN.
